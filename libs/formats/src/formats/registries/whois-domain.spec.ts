import { readFile, samplesOf } from '#test/imports';

const SAMPLE = String(samplesOf('whois-domain')[0]);

it("joins the registry's reply and the registrar's, without the person", async () => {
  const { registrations, registry } = await readFile(
    `domain: COM\norganisation: Registry\nsource: IANA\n\n${SAMPLE}`,
  );
  expect(registrations).toMatchObject([
    {
      holder: {
        resource: 'example.com',
        name: 'Exämple Ltd',
        abuseEmail: 'abuse@registrar.example',
        country: 'GB',
      },
      registeredAt: 808372800,
      expiresAt: 1912824000,
    },
  ]);
  expect(JSON.stringify(registry)).not.toMatch(/personal/i);
});

it.each(['REDACTED FOR PRIVACY', 'Domains By Proxy, LLC', 'Not Disclosed', 'N/A', '', 'Personal Name'])(
  'takes %j for no holder',
  async (name) => {
    const { registrations } = await readFile(SAMPLE.replace('Exämple Ltd', name));
    expect(registrations).toMatchObject([{ holder: { name: '' } }]);
  },
);

it('reads values below their labels, and several domains', async () => {
  const { registrations } = await readFile(
    `Domain name:\n  example.org\n\nRegistered on: 14-Feb-1999\n${SAMPLE}`,
  );
  expect(registrations).toMatchObject([
    { holder: { resource: 'example.org', name: '' }, registeredAt: 918950400 },
    { holder: { resource: 'example.com' } },
  ]);
});

it('reads a date in figures in the order that it is told', async () => {
  const reply = 'Domain Name: example.com\nRegistrar: Example\nCreation Date: 04/03/2001\n';
  expect((await readFile(reply)).problems).toMatchObject([{ reason: expect.stringContaining('--dates') }]);
  expect((await readFile(reply, { dates: 'dmy' })).registrations).toMatchObject([
    { registeredAt: Date.UTC(2001, 2, 4) / 1000 },
  ]);
});
