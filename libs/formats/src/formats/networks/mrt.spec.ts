import { problem, readFile, refusal, samplesOf } from '#test/imports';
import { mutationsOf } from '#test/mutations';

const SAMPLE = samplesOf('mrt')[0]!;

it.each([1, 50_000])('keeps every origin over all peers and paths, in chunks of %d', async (size) => {
  expect(await readFile(SAMPLE, {}, size)).toMatchObject({
    snapshot: { source: 'mrt', at: 1_709_294_400 },
    routes: [
      { prefix: '192.0.2.0/24', origins: [64496, 64497] },
      // An AS set.
      { prefix: '198.51.100.128/25', origins: [64498, 64499] },
      // Two paths from one peer.
      { prefix: '203.0.113.0/24', origins: [64500, 64501] },
      // The path never leaves the peer's confederation.
      { prefix: '2001:db8::/32', origins: [65550] },
      { prefix: '2001:db8:1::/48', origins: [65536] },
    ],
  });
});

it('refuses a dump that is cut off', async () => {
  await expect(readFile(SAMPLE.subarray(0, -5))).rejects.toMatchObject(
    refusal(/truncated.*nothing was changed/),
  );
});

it.each([
  ['000d000300000000', /subtype 3 is not a table of unicast/],
  ['0010000400000000', /type 16.* not a TABLE_DUMP_V2/],
  ['000d00020000000500000000ff', /damaged.*255 bits/],
  ['000d000200000009000000000000010009', /damaged.*peer/],
])('reports the record %s', async (hex, reason) => {
  const file = await readFile(Buffer.concat([SAMPLE, Buffer.from(`00000000${hex}`, 'hex')]));
  expect(file).toMatchObject({ accepted: 5, problems: [problem(7, reason)] });
});

it('reads or refuses a damaged dump, and never fails otherwise', async () => {
  const outcomes = new Set();
  for (const content of mutationsOf(SAMPLE, 500)) {
    outcomes.add(
      await readFile(content, { format: 'mrt' }).then(
        () => 'read',
        (error) => error.kind ?? error,
      ),
    );
  }
  expect(outcomes).toEqual(new Set(['read', 'invalid']));
});
