import { readFile, refusal, samplesOf } from '#test/imports';

const sample = samplesOf('dshield')[0].toString();

it('reads each network with its targets', async () => {
  expect(await readFile(sample)).toMatchObject({
    feedEntries: [{ prefix: '192.0.2.0/24', reference: '170 targets' }, { prefix: '198.51.100.0/24' }],
    snapshot: { source: 'dshield', at: Date.UTC(2024, 2, 1, 12) / 1000 },
    category: 'attacks',
  });
});

it('refuses half a download', async () => {
  await expect(readFile(sample.slice(0, sample.indexOf('198.')))).rejects.toMatchObject(
    refusal(/promises 2/),
  );
});

it('reads the headings and padded addresses of older lists', async () => {
  const old = sample.replace('192.0.2.0', 'Start\tEnd\tNetblock\n192.000.002.000');
  expect(await readFile(old)).toMatchObject({ entries: ['192.0.2.0/24', '198.51.100.0/24'], skipped: 0 });
});
