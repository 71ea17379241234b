import { readFile, refusal, samplesOf } from '#test/imports';

const SAMPLE = samplesOf('cloudflare')[0]!.toString();

it('reads both families', async () => {
  expect(await readFile(SAMPLE)).toMatchObject({
    source: 'cloudflare',
    ranges: [{ prefix: '192.0.2.0/24' }, { prefix: '2001:db8::/32' }],
  });
});

it('refuses an answer that failed', async () => {
  await expect(readFile('{"result":null,"success":false}', { format: 'cloudflare' })).rejects.toMatchObject(
    refusal(/result/),
  );
});
