import { readFile, refusal, samplesOf } from '#test/imports';

const sample = samplesOf('tor-exits')[0].toString();

it('is as new as its newest test', async () => {
  expect(await readFile(sample)).toMatchObject({
    feedEntries: [{ prefix: '192.0.2.1/32' }, { lastSeen: Date.UTC(2024, 2, 1, 11) / 1000 }],
    snapshot: { source: 'tor-exits', at: Date.UTC(2024, 2, 1, 12) / 1000 },
    category: 'anonymizers',
  });
});

it('refuses a cut within a relay', async () => {
  await expect(readFile(sample.slice(0, sample.lastIndexOf('ExitAddress')))).rejects.toMatchObject(
    refusal(/truncated/),
  );
});
