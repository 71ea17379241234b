import { readFile, samplesOf } from '#test/imports';

const SAMPLE = samplesOf('azure')[0]!.toString();

it('reads each prefix of each tag, and names a service after its tag where it must', async () => {
  expect(await readFile(SAMPLE)).toMatchObject({
    source: 'azure',
    ranges: [
      { prefix: '192.0.2.0/25', service: 'AzureStorage', region: 'westus' },
      { prefix: '2001:db8::/48', service: 'AzureStorage', region: 'westus' },
      { prefix: '192.0.2.0/24', service: 'AzureCloud', region: 'westus' },
    ],
  });
});

it('keeps a sovereign cloud apart', async () => {
  expect(await readFile(SAMPLE.replace('Public', 'AzureGovernment'))).toMatchObject({
    source: 'azure-government',
  });
});
