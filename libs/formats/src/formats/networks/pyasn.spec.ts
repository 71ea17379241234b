import { readFile, refusal, samplesOf } from '#test/imports';

const SAMPLE = samplesOf('pyasn')[0]!.toString();

it('reads routes and AS sets, as of the dump that they came from', async () => {
  expect(await readFile(SAMPLE)).toMatchObject({
    routes: [
      { prefix: '192.0.2.0/24', origins: [64496] },
      { prefix: '198.51.100.0/24', origins: [64497, 64498] },
      { prefix: '2001:db8::/32', origins: [65536] },
    ],
    snapshot: { source: 'pyasn', at: Date.parse('2024-03-01T06:00Z') / 1000 },
  });
});

it('takes the time of conversion where the dump has no date', async () => {
  const { snapshot } = await readFile(SAMPLE.replace('rib.20240301.0600', 'latest'));
  expect(snapshot.at).toBe(Date.parse('2024-04-01T10:00Z') / 1000);
});

it('reads a table with no header', async () => {
  expect(await readFile('192.0.2.0/24\t64496\n', { modifiedAt: 1_700_000_000 })).toMatchObject({
    format: 'pyasn',
    snapshot: { at: 1_700_000_000 },
  });
});

it('refuses a table with fewer prefixes than it promises', async () => {
  await expect(readFile(SAMPLE.replace(/2001.*\n/, ''))).rejects.toMatchObject(
    refusal(/truncated.*promises 3/),
  );
});
