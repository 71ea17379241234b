import { readFile, refusal, samplesOf } from '#test/imports';

const sample = samplesOf('ipsum')[0].toString();

it('keeps the number of lists, and honours the zone of its date', async () => {
  expect(await readFile(sample)).toMatchObject({
    feedEntries: [{ prefix: '192.0.2.1/32', reference: '10 lists' }, { reference: '1 list' }],
    snapshot: { source: 'ipsum', at: Date.UTC(2024, 2, 1, 12) / 1000 },
    category: 'reputation',
  });
});

it('refuses a cut line', async () => {
  await expect(readFile(sample.slice(0, -3))).rejects.toMatchObject(refusal(/truncated/));
});

it('refuses a header alone', async () => {
  await expect(readFile(sample.slice(0, sample.indexOf('192.')))).rejects.toMatchObject(
    refusal(/--allow-empty/),
  );
});
