import { type Client, connect } from 'recon/client';
import { Ground } from '#contracts/teams/v1/teams';
import { toWire } from '#global-irt';
import { apiOf } from '#test/api';
import { createDatabase, type TestDatabase } from '#test/database';
import { ADMIN_KEY } from '#test/environment';
import { startGateway, startService, type TestService } from '#test/in-process';

const ADDRESS = '198.51.100.1';
const TEAMS = {
  campus: { '-recon-networks': ['198.51.100.0/26'] },
  carrier: { '-recon-asns': ['64496'] },
  shop: { '-recon-domains': ['shop.example.uk'] },
  norway: { 'country-code': 'NO', constituency: 'National' },
  britain: { 'country-code': 'GB', constituency: 'National' },
};
const registration = (resource: string, abuseEmail: string) => ({
  holder: { resource, abuseEmail, country: 'NO' },
});

let database: TestDatabase;
let services: Record<'teams' | 'enrichment' | 'ratelimit', TestService>;
let teams: Client<'teams'>;
let enrichment: Client<'enrichment'>;

beforeAll(async () => {
  database = await createDatabase();
  const variables = { DATABASE_URL: database.url, RECON_ADMIN_KEY: ADMIN_KEY };
  services = {
    teams: await startService('teams', variables),
    enrichment: await startService('enrichment', variables),
    ratelimit: await startService('ratelimit', variables),
  };
  teams = connect('teams', services.teams);
  enrichment = connect('enrichment', services.enrichment);
  await teams.merge({
    teams: Object.entries(TEAMS).map(([id, rest]) => ({
      id,
      properties: toWire({ 'short-team-name': id, ...rest }),
    })),
  });
  await enrichment.loadRoutes([
    { routes: [{ prefix: '198.51.100.0/24', origins: [64496] }], snapshot: { source: 'test', at: 100 } },
  ]);
  await enrichment.mergeRegistry({
    at: 100,
    registrations: [
      registration('198.51.100.0/24', 'abuse@host.example'),
      registration('example.uk', 'abuse@registrar.example'),
    ],
  });
});
afterAll(async () => {
  teams.close();
  enrichment.close();
  for (const service of Object.values(services)) await service.stop();
  await database.drop();
});

async function described(...addresses: string[]) {
  const { results, networks } = await enrichment.lookup({ addresses });
  return results.map((facts, index) => ({
    address: addresses[index],
    facts,
    network: networks[facts.networks[0]!],
  }));
}

const ranked = async (request: Parameters<typeof teams.rankContacts>[0]) =>
  (await teams.rankContacts(request)).contacts.map(
    ({ team, abuseMailbox }) =>
      abuseMailbox?.abuseEmail ?? `${team!.team!.id} ${Ground[team!.ground]} ${team!.match}`,
  );

it('ranks constituencies, then each abuse mailbox once, then the national team', async () => {
  expect(
    await ranked({ addresses: await described(ADDRESS, '198.51.100.2'), names: ['www.shop.example.uk'] }),
  ).toEqual([
    'campus NETWORK 198.51.100.0/26',
    'carrier ASN AS64496',
    'shop DOMAIN shop.example.uk',
    'abuse@host.example',
    'norway NATIONAL NO',
  ]);
});

it("puts a domain's own team, mailbox and country before those of its host", async () => {
  const domain = 'WWW.Shop.Example.UK.';
  const { holder } = await enrichment.describeDomain({ name: domain });
  expect(await ranked({ domain, domainHolder: holder, addresses: await described(ADDRESS) })).toEqual([
    'shop DOMAIN shop.example.uk',
    'campus NETWORK 198.51.100.0/26',
    'carrier ASN AS64496',
    'abuse@registrar.example',
    'abuse@host.example',
    'britain NATIONAL GB',
    'norway NATIONAL NO',
  ]);
});

it('matches an address that comes without its enrichment by prefix alone', async () => {
  expect(await ranked({ addresses: [{ address: ADDRESS }] })).toEqual(['campus NETWORK 198.51.100.0/26']);
});

it.each([
  ['teams', 'abuse@host.example', 'abuse_mailbox'],
  ['enrichment', undefined, 'team'],
] as const)(
  'without %s, the gateway names it and gives the contacts that it can',
  async (down, email, type) => {
    const { [down]: _, ...up } = services;
    const gateway = await startGateway(up);
    const { json } = await apiOf(gateway)
      .get(`/v1/ip/${ADDRESS}`)
      .finally(() => gateway.stop());
    expect(json._meta.partial.filter((name: string) => name in services)).toEqual([down]);
    expect(json.data.records[0].contacts.map((one: any) => [one.type, one.email])).toEqual([[type, email]]);
  },
);
