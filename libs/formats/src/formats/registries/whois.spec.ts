import { problem, readFile, refusal, samplesOf } from '#test/imports';

const [ARIN, RIPE] = samplesOf('whois').map(String);
const holders = async (text: string) => (await readFile(text)).registrations.map(({ holder }) => holder);
const network = (more: string) => `inetnum: 192.0.2.0/24\nnetname: NET\n${more}\nsource: APNIC\n\n`;

it('reads an RPSL reply, whose route is no announcement', async () => {
  const file = await readFile(RIPE);
  expect(file).toMatchObject({ accepted: 3, skipped: 0, routes: [] });
  expect(file.registrations).toEqual([
    {
      holder: {
        resource: '192.0.2.0/24',
        name: 'Exämple Networks B.V.',
        networkName: 'EXAMPLE-NET',
        abuseEmail: 'abuse@example.net',
        country: 'NL',
        registry: 'RIPE NCC',
      },
      organisationHandle: 'ORG-EX1-RIPE',
      abuseHandle: '',
      registeredAt: 1218725670,
      expiresAt: 0,
    },
  ]);
  expect(file.parties).toMatchObject([
    { handle: 'ORG-EX1-RIPE', abuseHandle: 'AR1-RIPE' },
    { handle: 'AR1-RIPE', abuseEmail: 'desk@example.net' },
  ]);
});

it("reads ARIN's layout, and the reply that it refers to", async () => {
  expect(await holders(`${ARIN}\n${RIPE}`)).toMatchObject([
    {
      resource: '198.51.100.0 - 198.51.100.191',
      name: 'Example #1, Inc.',
      abuseEmail: 'abuse@example.com',
      country: 'US',
      registry: 'ARIN',
    },
    { resource: '192.0.2.0/24', registry: 'RIPE NCC' },
  ]);
});

it("links the objects of ARIN's dump by handle", async () => {
  const file = await readFile(
    'ASHandle: AS64496\nOrgID: EX\nASNumber: 64496 - 64497\n\nOrgID: EX\nOrgName: Example\nOrgAbuseHandle: AB-ARIN\n\nPOCHandle: AB-ARIN\nIsRole: Y\nMailbox: abuse@example.com\n',
  );
  const holder = { name: 'Example', abuseEmail: 'abuse@example.com' };
  expect(file.registrations).toMatchObject(
    ['AS64496', 'AS64497'].map((resource) => ({ holder: { ...holder, resource } })),
  );
});

const LACNIC =
  'inetnum: 192.0.2/24\naut-num: AS64496\nowner: Ejemplo SA\nresponsible: Personal Name\nabuse-c: PP1\ncreated: 20020902 #1\n\nnic-hdl: PP1\nperson: Personal Name\ne-mail: personal@example.com\n';

it("reads LACNIC's short prefixes and dates", async () => {
  expect((await readFile(LACNIC)).registrations).toMatchObject([
    {
      holder: { resource: '192.0.2.0/24', name: 'Ejemplo SA', registry: 'LACNIC' },
      registeredAt: 1030924800,
    },
  ]);
});

it.each([
  ['RPSL', RIPE],
  ['RPSL that has lost its blank lines', RIPE.replaceAll('\n\n', '\n')],
  [
    'a network named for one',
    `${network('descr: Personal Name\nabuse-c: PP1-AP')}person: Personal Name\nnic-hdl: PP1-AP\n`,
  ],
  ['LACNIC', LACNIC],
  ['ARIN', ARIN.replaceAll('OrgAbuse', 'OrgNOC').replaceAll('OrgTech', 'OrgAbuse')],
  [
    "ARIN's dump",
    `${ARIN}\nPOCHandle: PP1-ARIN\nIsRole: N\nLastName: Personal\nMailbox: personal@example.com\n`,
  ],
])('sends nothing of a person in %s', async (_, text) => {
  const { registry, registrations } = await readFile(text);
  expect(registrations).toHaveLength(1);
  expect(JSON.stringify(registry)).not.toMatch(/personal|PP1/i);
});

it.each([
  ['abuse-c: R1-AP\nmnt-irt: IRT-1', 'role@example.com'],
  ['mnt-irt: IRT-1\ntech-c: R1-AP', 'irt@example.com'],
  ['tech-c: R1-AP\nremarks: abuse@example.com', 'role@example.com'],
  ['remarks: write to abuse@example.com.', 'abuse@example.com'],
  ['org: ORG-ELSEWHERE\ntech-c: R1-AP', ''],
])('takes the best mailbox of %j', async (lines, abuseEmail) => {
  const contacts =
    'role: Desk\nnic-hdl: R1-AP\nabuse-mailbox: role@example.com\nsource: APNIC\n\nirt: IRT-1\nabuse-mailbox: irt@example.com\nsource: APNIC\n';
  expect(await holders(network(lines) + contacts)).toMatchObject([{ abuseEmail }]);
});

it('sends a dump in bounded batches, with handles that other files define', async () => {
  const file = await readFile(network('org: ORG-1\ndescr: A pool\nabuse-c: r1-ap').repeat(4500));
  expect(file.registry.map((batch) => batch.registrations.length)).toEqual([2000, 2000, 500]);
  expect(file.registrations[0]).toMatchObject({
    holder: { name: '' },
    organisationHandle: 'ORG-1',
    abuseHandle: 'R1-AP',
  });
});

it("passes over a placeholder for another registry's space", async () => {
  expect(await holders(network('').replace('NET', 'ERX-NETBLOCK') + RIPE)).toHaveLength(1);
});

it('reports a bad range, a bad detail and a cut at their lines, and keeps the rest', async () => {
  const backwards = network('country: AU').replace('/24', ' - 192.0.1.0');
  const file = await readFile(`${backwards}${network('created: 03/04/2024')}inetnum: 192.0.2.0 - 192.0.2.2`);
  expect(file).toMatchObject({ accepted: 1, truncated: true });
  expect(file.problems).toEqual([problem(1, /not a range/), problem(6, /--dates/), problem(11, /truncated/)]);
});

it('refuses a file of nothing but persons', async () => {
  await expect(readFile('person: Personal Name\nsource: RIPE\n')).rejects.toMatchObject(
    refusal(/no network, AS/),
  );
});

it('reads a reply that was pasted through a word processor', async () => {
  const pasted = RIPE.replace(/'(.*?)'/g, '‘$1’')
    .replace(' - ', ' – ')
    .replaceAll(' ', '\u00a0');
  expect(await holders(pasted)).toEqual(await holders(RIPE));
});
