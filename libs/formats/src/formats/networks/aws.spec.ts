import { readFile, refusal, samplesOf } from '#test/imports';

const SAMPLE = samplesOf('aws')[0]!.toString();

it('reads both families, and a prefix once for each service', async () => {
  expect(await readFile(SAMPLE)).toMatchObject({
    ranges: [
      { prefix: '192.0.2.0/24', service: 'AMAZON', region: 'eu-west-1' },
      { prefix: '192.0.2.0/24', service: 'EC2', region: 'eu-west-1' },
      { prefix: '2001:db8::/32', service: 'S3', region: 'GLOBAL' },
    ],
    snapshot: { source: 'aws', at: 1_709_294_400 },
  });
});

it('takes another name for the provider, in lower case', async () => {
  expect(await readFile(SAMPLE, { provider: 'Amazon' })).toMatchObject({ source: 'amazon' });
});

it('refuses a download that stops between the two lists', async () => {
  await expect(readFile(SAMPLE.slice(0, SAMPLE.indexOf('"ipv6_prefixes')))).rejects.toMatchObject(
    refusal(/truncated/),
  );
});
