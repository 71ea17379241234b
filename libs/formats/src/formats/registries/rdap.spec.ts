import { readFile, refusal, samplesOf } from '#test/imports';

const entity = (role: string, card: Record<string, string>, handle = 'PP1') => ({
  handle,
  roles: [role],
  vcardArray: ['vcard', Object.entries(card).map(([key, value]) => [key, {}, 'text', value])],
});
const read = (reply: object) => readFile(JSON.stringify(reply));

it('finds the holder and a nested abuse contact, and drops an individual', async () => {
  const { registrations, registry } = await readFile(samplesOf('rdap')[0]);
  expect(registrations).toMatchObject([
    {
      holder: {
        resource: '2001:db8::/32',
        name: 'Exämple, Inc.',
        abuseEmail: 'abuse@example.com',
        registry: 'ARIN',
      },
      organisationHandle: 'EXAMP-1',
      registeredAt: 1110817868,
    },
  ]);
  expect(JSON.stringify(registry)).not.toMatch(/personal|PP1/i);
});

it.each([
  [{ fn: 'Personal Name', org: 'Example' }, 'Example'],
  [{ fn: 'Example Ltd' }, 'Example Ltd'],
  [{ fn: 'Personal Name' }, ''],
  [{ fn: 'Personal Name', org: 'Personal Name' }, ''],
  [{ fn: '', org: 'REDACTED FOR PRIVACY' }, ''],
])('reads the registrant %j of a domain as %j', async (card, name) => {
  const file = await read({
    objectClassName: 'domain',
    ldhName: 'EXAMPLE.COM',
    entities: [entity('registrant', card)],
  });
  expect(file.registrations).toMatchObject([
    { holder: { resource: 'example.com', name }, organisationHandle: '' },
  ]);
});

it('takes no maintainer for a holder', async () => {
  const entities = [
    entity('registrant', { fn: 'EX-MNT', kind: 'org' }, 'EX-MNT'),
    { handle: 'ORG-EX1-RIPE', roles: ['registrant'] },
  ];
  const file = await read({
    autnumSearchResults: [{ objectClassName: 'autnum', handle: 'AS64496', entities }],
  });
  expect(file.registrations).toMatchObject([
    { holder: { resource: 'AS64496', name: '', registry: 'RIPE NCC' }, organisationHandle: 'ORG-EX1-RIPE' },
  ]);
});

it('keeps a reply about an organisation as a party', async () => {
  const file = await read({
    objectClassName: 'entity',
    ...entity('registrant', { fn: 'Example', kind: 'org' }, 'ORG-EX1-RIPE'),
  });
  expect(file.parties).toMatchObject([{ registry: 'RIPE NCC', handle: 'ORG-EX1-RIPE', name: 'Example' }]);
});

it('refuses an error reply', async () => {
  await expect(read({ rdapConformance: [], errorCode: 404, title: 'Not Found' })).rejects.toMatchObject(
    refusal(/"Not Found" is an RDAP error/),
  );
});
