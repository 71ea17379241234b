import { readFile, refusal, samplesOf } from '#test/imports';

const sample = samplesOf('spamhaus')[0].toString();

it('keeps the SBL records, and takes its time from the header', async () => {
  expect(await readFile(sample)).toMatchObject({
    feedEntries: [{ prefix: '192.0.2.0/24', reference: 'SBL1' }, { reference: 'SBL2' }],
    snapshot: { source: 'spamhaus-drop', at: Date.UTC(2026, 2, 1, 12) / 1000, families: [4] },
    category: 'reputation',
  });
});

it('refuses half a download', async () => {
  await expect(readFile(sample.slice(0, sample.indexOf('198.')))).rejects.toMatchObject(
    refusal(/truncated.*EOF/),
  );
});

it('takes an old list, which has no trailer', async () => {
  expect((await readFile(sample.replaceAll('2026', '2020').replace('; EOF', ''))).accepted).toBe(2);
});
