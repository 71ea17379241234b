import { problem, readFile, refusal, samplesOf } from '#test/imports';

const SAMPLE = samplesOf('iana')[0]!.toString();

it.each([3, 50_000])('reads IPv4 blocks, in chunks of %d', async (size) => {
  expect(await readFile(SAMPLE, {}, size)).toMatchObject({
    allocations: [
      { prefix: '10.0.0.0/8', rir: '', status: 'reserved', date: '1995-06' },
      { prefix: '192.0.0.0/8', rir: 'ARIN', status: 'legacy', date: '1993-05' },
    ],
    snapshot: { source: 'iana', at: Date.parse('2024-03-01') / 1000 },
  });
});

it('reads IPv6 blocks, whose date is an attribute', async () => {
  const { allocations } =
    await readFile(`<registry id="ipv6-unicast-address-assignments"><record date="1999-07-01">
    <prefix>2001:0db8::/32</prefix><whois>whois.ripe.net</whois><status>ALLOCATED</status></record></registry>`);
  expect(allocations).toMatchObject([{ prefix: '2001:db8::/32', rir: 'RIPE NCC', date: '1999-07-01' }]);
});

it('reports a bad record by its line', async () => {
  expect((await readFile(SAMPLE.replace('192/8', '392/8'))).problems).toEqual([problem(10, /392/)]);
});

it.each([
  ['is cut off', SAMPLE.replace('</registry>', ''), /truncated/],
  [
    'uses an entity of its own',
    SAMPLE.replace('<registry', '<!DOCTYPE registry [<!ENTITY e "x">]><registry').replace('Example', '&e;'),
    /not valid in line 12.*entity/,
  ],
  ['nests without end', SAMPLE.replace('Example', '<a>'.repeat(100)), /not valid in line 12.*depth/i],
  ['has an endless element', SAMPLE.replace('Example', 'x'.repeat(9_000_000)), /element of over/],
])('refuses XML that %s', async (_, content, message) => {
  await expect(readFile(content)).rejects.toMatchObject(refusal(message));
});
