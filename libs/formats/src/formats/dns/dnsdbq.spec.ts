import { SourceKind } from '#contracts/subdomains/v1/subdomains';
import { readFile, samplesOf } from '#test/imports';

it('gives each set of records the times and the count above it', async () => {
  const seen = { firstSeen: 1700000000, lastSeen: 1700003600, count: 63, sources: [SourceKind.DNS] };
  expect((await readFile(samplesOf('dnsdbq')[0])).observations).toMatchObject([
    { answer: '192.0.2.1', ...seen },
    { answer: '192.0.2.2', ...seen },
    { firstSeen: 1600000000, lastSeen: 1700000000, count: 9, sources: [SourceKind.ZONE] },
  ]);
});
