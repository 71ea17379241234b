import { problem, readFile, refusal, samplesOf } from '#test/imports';

const SAMPLE = samplesOf('gcp')[0]!.toString();

it('reads both families, dated by the token rather than by Pacific time', async () => {
  expect(await readFile(SAMPLE)).toMatchObject({
    ranges: [
      { prefix: '192.0.2.0/24', service: 'Google Cloud', region: 'us-east1' },
      { prefix: '2001:db8::/32', service: 'Google Cloud', region: 'global' },
    ],
    snapshot: { source: 'gcp', at: 1_709_294_400 },
  });
});

it('reports a service whose name is in an unknown encoding', async () => {
  const content = Buffer.from(SAMPLE.replace('Google Cloud', '\xcf\xee\xe4\xe5'), 'latin1');
  expect(await readFile(content)).toMatchObject({ accepted: 1, problems: [problem(5, /UTF-8/)] });
});

it("does not let Google's other lists replace the cloud's", async () => {
  const other = '{"prefixes":[{"ipv4Prefix":"192.0.2.0/24"}]}';
  await expect(readFile(other)).rejects.toMatchObject(refusal(/provider.*is needed/));
  expect(await readFile(other, { provider: 'google' })).toMatchObject({ source: 'google', accepted: 1 });
});
