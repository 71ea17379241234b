import { readFile, refusal, samplesOf } from '#test/imports';

const sample = samplesOf('spamhaus-json')[0].toString();

it('takes its time from the metadata', async () => {
  expect(await readFile(sample)).toMatchObject({
    feedEntries: [{ prefix: '2001:db8::/48', reference: 'SBL1' }, { reference: 'SBL2' }],
    snapshot: { source: 'spamhaus-drop', at: Date.UTC(2024, 2, 1, 12) / 1000 },
    category: 'reputation',
  });
});

it('refuses half a download', async () => {
  await expect(readFile(sample.slice(0, sample.indexOf('{"type')))).rejects.toMatchObject(
    refusal(/truncated/),
  );
});

it('refuses fewer records than it counts', async () => {
  await expect(readFile(sample.slice(sample.indexOf('\n')))).rejects.toMatchObject(refusal(/promises 2/));
});

it('refuses a count that is no number, which would hide missing records', async () => {
  const uncounted = sample.replace(/"records": ?2/, '"records":"many"');
  await expect(readFile(uncounted)).rejects.toMatchObject(refusal(/truncated/));
});
