import { expectToSurviveMutations, readCertified, sampleNames } from '#test/certified';
import { MODIFIED_AT, problem, samplesOf } from '#test/imports';

const [TWO] = samplesOf('der');

it.each([1, 50_000])('reads joined certificates in chunks of %d', async (size) => {
  expect((await readCertified(TWO, {}, size)).certified).toEqual(sampleNames(MODIFIED_AT, MODIFIED_AT));
});

it('says at which byte the file broke off', async () => {
  const where = new RegExp(`truncated.* byte ${TWO.readUInt16BE(2) + 4}$`);
  const file = await readCertified(TWO.subarray(0, -1));
  expect(file).toMatchObject({ accepted: 3, truncated: true, problems: [problem(2, where)] });
});

it('never hangs or crashes on mutated data', () => expectToSurviveMutations('der', TWO));
