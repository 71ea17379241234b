import { problem, readFile, samplesOf } from '#test/imports';
import {
  CAPTURED_AT,
  hex,
  hostRecords,
  hostResponse,
  ipv4,
  ipv6,
  join,
  outcomesOfDamage,
  pcapOf,
  tcp,
  u16,
  udp,
} from '#test/packets';

const [pcapng] = samplesOf('pcap');
const datagram = udp(hostResponse(1));
const stream = join(...[1, 2, 3].map(hostResponse).flatMap((message) => [u16(message.length), message]));
const EACH = stream.length / 3;
// Close to where sequence numbers wrap.
const START = 2 ** 32 - 20;
const syn = ipv4(tcp(START - 1, hex(''), 0x12), 6);
const segment = (from: number, to?: number) => ipv4(tcp(START + from, stream.subarray(from, to)), 6);
const fragments = [ipv4(datagram.subarray(24), 17, 3), ipv4(datagram.subarray(0, 24), 17, 0x2000)];
const fragments6 = [
  ipv6(join(hex('1100 0001 00000007'), datagram.subarray(0, 24)), 44),
  ipv6(join(hex('1100 0018 00000007'), datagram.subarray(24)), 44),
];

it.each([
  ['Ethernet', 1, `${'00'.repeat(12)} 0800`],
  ['two VLAN tags', 1, `${'00'.repeat(12)} 88a8 0001 8100 0002 0800`],
  ['PPPoE', 1, `${'00'.repeat(12)} 8864 1100 0001 0000 0021`],
  ['Linux cooked', 113, `${'00'.repeat(14)} 0800`],
  ['Linux cooked v2', 276, `0800 ${'00'.repeat(18)}`],
  ['loopback', 0, '02000000'],
  ['raw IP', 101, ''],
])('reads %s', async (_, link, header) => {
  const file = await readFile(pcapOf([join(hex(header), ipv4(datagram))], link));
  expect(file.observations).toMatchObject([{ answer: '192.0.2.1', firstSeen: CAPTURED_AT, minTtl: 60 }]);
});

it('reads pcapng sections, each in its own byte order and resolution', async () => {
  const file = await readFile(pcapng, {}, 3);
  expect(file.observations).toMatchObject([{ firstSeen: CAPTURED_AT }, { firstSeen: CAPTURED_AT }]);
});

it.each([
  ['IPv6 with an extension header', [ipv6(join(hex('1100 000000000000'), datagram), 0)], [1], 0],
  ['IPv4 fragments out of order', fragments, [1], 0],
  ['IPv6 fragments', fragments6, [1], 0],
  ['a lost fragment', [ipv4(datagram), fragments[1]], [1], 1],
  [
    'TCP out of order and repeated',
    [syn, segment(30), segment(0, 1), segment(0, 40), segment(0)],
    [1, 2, 3],
    0,
  ],
  ['TCP with a gap', [syn, segment(0, 10), segment(20, EACH), segment(EACH)], [2, 3], 1],
  ['TCP that stops short', [segment(0, EACH + 20)], [1], 1],
  ['other traffic alone', [ipv4(udp(hostResponse(1), 137)), ipv4(datagram, 1)], [], 0],
])('reads %s', async (_, packets, hosts, skipped) => {
  expect(await readFile(pcapOf(packets))).toMatchObject({ records: hostRecords(...hosts), skipped });
});

it('gives up the oldest streams rather than hold them all, and says so', async () => {
  const open = Array.from({ length: 16_385 }, (_, port) => ipv4(tcp(0, stream.subarray(0, 9), 0, port), 6));
  const file = await readFile(pcapOf([...open, ipv4(datagram)]));
  expect(file).toMatchObject({ accepted: 1, skipped: 16_385 });
  expect(file.problems[0].reason).toMatch(/missing from the capture/);
  expect(file.problems[0].line).toBeLessThan(open.length);
});

it.each([pcapng, pcapOf([ipv4(datagram), ipv4(datagram)])])(
  'says where a file is cut (%#)',
  async (whole) => {
    expect(await readFile(whole.subarray(0, -5))).toMatchObject({
      records: hostRecords(1),
      truncated: true,
      problems: [problem(2, /ends within the \w+ at byte \d+/)],
    });
  },
);

it('names a link type that it cannot read', async () => {
  await expect(readFile(pcapOf([datagram], 127))).rejects.toThrow('link type 127');
});

it.each([
  pcapng,
  pcapOf([...fragments, ...fragments6, syn, segment(30), segment(0, 30)]),
  pcapOf([join(hex(`${'00'.repeat(12)} 8100 0002 0800`), ipv4(datagram)), hex('00')], 1),
])('neither hangs nor crashes on damage (%#)', async (content) => {
  expect(await outcomesOfDamage(content, 'pcap')).toEqual(['read', 'refused', 'reported']);
});
