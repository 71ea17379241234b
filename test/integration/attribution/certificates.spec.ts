import { connect } from 'recon/client';
import { startStack } from '#test/in-process';

it("attributes a certificate's domain, but never a public suffix", async () => {
  const stack = await startStack();
  const subdomains = connect('subdomains', { address: stack.grpcAddress('subdomains') });
  const companies = connect('companies', { address: stack.grpcAddress('attribution') });
  const inventory = connect('inventory', { address: stack.grpcAddress('attribution') });
  onTestFinished(() => {
    for (const client of [subdomains, companies, inventory]) client.close();
    return stack.stop();
  });

  const names = ['www.gov.uk', '*.com.au', 'www.example.co.uk', '*.example.com'];
  await subdomains.merge({
    certificates: names.map((name) => ({ name, organisation: 'Example Ltd', seenAt: 100 })),
  });
  const { guids } = await companies.applyCompanies({
    companies: [{ name: 'Example', registryNames: ['Example Ltd'] }],
  });
  const [chunk] = await Array.fromAsync(inventory.listAttributions({ page: { guid: guids[0] } }));
  expect(chunk!.attributions.map(({ value }) => value)).toEqual([
    'example.co.uk',
    'example.com',
    'www.gov.uk',
  ]);
});
