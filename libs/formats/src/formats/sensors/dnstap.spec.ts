import { problem, readFile, refusal, samplesOf } from '#test/imports';
import { CAPTURED_AT, hostRecords, outcomesOfDamage } from '#test/packets';

const [sample] = samplesOf('dnstap');

it.each([1, 50_000])('reads responses and not queries, in chunks of %d', async (size) => {
  const file = await readFile(sample, {}, size);
  expect(file).toMatchObject({ records: hostRecords(1, 2), skipped: 0 });
  expect(file.observations[0]).toMatchObject({ firstSeen: CAPTURED_AT, minTtl: 60 });
});

it('keeps the whole frames of a file that is cut', async () => {
  expect(await readFile(sample.subarray(0, -20))).toMatchObject({
    records: hostRecords(1),
    truncated: true,
    problems: [problem(3, /within the frame at byte \d+/)],
  });
});

it('refuses what is not dnstap', async () => {
  await expect(readFile('a.example', { format: 'dnstap' })).rejects.toMatchObject(refusal(/START frame/));
});

it('neither hangs nor crashes on damage', async () => {
  expect(await outcomesOfDamage(sample, 'dnstap')).toEqual(['read', 'refused', 'reported']);
});
