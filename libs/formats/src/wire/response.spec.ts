import { mutationsOf } from '#test/mutations';
import { hex, hostResponse, join, response, u16 } from '#test/packets';
import { readResponse } from './response.js';

function read(message: Buffer) {
  const seen = { answers: [] as string[], missing: [] as string[], problems: [] as string[] };
  readResponse(message, [], {
    dns: {
      observation: ({ answer }) => seen.answers.push(answer),
      missing: (name) => seen.missing.push(name),
    },
    skip: (reason) => seen.problems.push(reason),
  });
  return seen;
}

const record = (type: string, data: unknown) => ({ name: 'example.com', type, data });
const raw = (type: number, digits: string) =>
  join(
    hex('0000 8000 0000 0001 0000 0000 00'),
    u16(type),
    hex('0001 00000001'),
    u16(hex(digits).length),
    hex(digits),
  );
const one = (type: string, data: unknown) => response([record(type, data)]);
const signature = {
  typeCovered: 'A',
  algorithm: 13,
  labels: 2,
  originalTTL: 60,
  expiration: 86400,
  inception: 0,
  keyTag: 7,
  signersName: 'example.com',
  signature: hex('0102'),
};

const CASES: [string, Buffer][] = [
  ['10 mail.example.com', one('MX', { preference: 10, exchange: 'Mail.example.com' })],
  ['0 5 5060 sip.example', one('SRV', { priority: 0, weight: 5, port: 5060, target: 'sip.example' })],
  [
    'ns.example a\\.b.example 1 2 3 4 5',
    one('SOA', {
      mname: 'ns.example',
      rname: 'a\\.b.example',
      serial: 1,
      refresh: 2,
      retry: 3,
      expire: 4,
      minimum: 5,
    }),
  ],
  ['Ab é\\255', one('TXT', ['Ab ', hex('c3'), hex('a9ff')])],
  ['0 issue "ca.example"', one('CAA', { tag: 'issue', value: 'ca.example' })],
  ['7 13 2 AB01', one('DS', { keyTag: 7, algorithm: 13, digestType: 2, digest: hex('ab01') })],
  ['A 13 2 60 19700102000000 19700101000000 7 example.com AQI=', one('RRSIG', signature)],
  ['b.example A MX CAA', one('NSEC', { nextDomain: 'b.example', rrtypes: ['A', 'MX', 'CAA'] })],
  ['1 0 0 - CPNMUOJ1E8 A', raw(50, '01 00 0000 00 06 666f6f626172 00 01 40')],
  ['1 . alpn=h2,h3 ipv4hint=192.0.2.1', raw(65, '0001 00 0001 0006 026832 026833 0004 0004 c0000201')],
  ['\\# 2 AB01', raw(65280, 'ab01')],
];

it.each(CASES)('presents %s', (answer, message) => expect(read(message).answers).toEqual([answer]));

it('takes nothing from queries, updates, other sections or TKEY', () => {
  const answers = [record('A', '192.0.2.1')];
  const messages = [
    response(answers, { type: 'query' }),
    response(answers, { flags: 5 << 11 }),
    response([], { authorities: answers, additionals: answers }),
    raw(249, '00'),
  ];
  for (const message of messages) expect(read(message)).toEqual({ answers: [], missing: [], problems: [] });
});

it('passes over an NXDOMAIN for what is no name', () => {
  const junk = response([], { flags: 3, questions: [{ name: ',', type: 'A' }] });
  expect(read(junk)).toEqual({ answers: [], missing: [], problems: [] });
});

it('takes a name for missing only when it is no alias', () => {
  expect(read(response([], { flags: 3 })).missing).toEqual(['example.com']);
  expect(read(response([record('CNAME', 'b.example')], { flags: 3 })).missing).toEqual([]);
});

it.each([
  ['a name that points to itself', raw(5, 'c017')],
  ['an address that is too long', raw(1, 'c000020100')],
  ['a message that is cut', hostResponse(1).subarray(0, -1)],
])('reports %s', (_, message) => {
  expect(read(message)).toMatchObject({ answers: [], problems: [expect.stringContaining('damaged')] });
});

it('neither hangs nor crashes on damage', () => {
  const results = CASES.flatMap(([, message]) => mutationsOf(message, 300)).map(read);
  expect(results.some(({ problems }) => problems.length > 0)).toBe(true);
  expect(results.some(({ answers }) => answers.length > 0)).toBe(true);
});
