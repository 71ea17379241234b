import { expectToSurviveMutations, LOGGED_AT, readCertified, sampleNames } from '#test/certified';
import { problem, samplesOf } from '#test/imports';

const [TILE] = samplesOf('ct-tile');

it.each([1, 50_000])('reads a certificate and a precertificate in chunks of %d', async (size) => {
  expect((await readCertified(TILE, {}, size)).certified).toEqual(sampleNames(LOGGED_AT, LOGGED_AT + 60));
});

it('keeps the whole leaves of a tile that ends early', async () => {
  const file = await readCertified(TILE.subarray(0, -1));
  expect(file).toMatchObject({
    accepted: 3,
    truncated: true,
    problems: [problem(2, /truncated.* byte \d+/)],
  });
});

it('stops at a leaf of an unknown type, whose length it cannot know', async () => {
  const file = await readCertified(Buffer.concat([TILE, Buffer.from(TILE).fill(7, 9, 10)]));
  const where = new RegExp(`from byte ${TILE.length} on: "7" is not a known type`);
  expect(file).toMatchObject({ accepted: 4, truncated: true, problems: [problem(3, where)] });
});

it('never hangs or crashes on mutated data', () => expectToSurviveMutations('ct-tile', TILE));
