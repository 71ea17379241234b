import {
  type Allocation,
  EnrichmentServiceService,
  MergeRegistryRequest,
} from '#contracts/enrichment/v1/enrichment';
import { StatusServiceService } from '#contracts/status/v1/status';
import { addressOf, parseAddress, splitRange } from '#net';
import { createDatabase, type TestDatabase } from '#test/database';
import { city, mmdb } from '#test/mmdb';
import { startService, type TestService } from '#test/in-process';
import { eventually, unhurried } from '#test/waiting';

let database: TestDatabase;
let replicas: TestService[] = [];

beforeAll(async () => {
  database = await createDatabase();
  replicas = await Promise.all([0, 1].map(() => startService('enrichment', { DATABASE_URL: database.url })));
}, 60_000);

afterAll(async () => {
  await Promise.all(replicas.map((replica) => replica.stop()));
  await database.drop();
});

const client = (replica = 0) => replicas[replica].connection.client(EnrichmentServiceService);

async function* streamOf<Message>(...messages: Message[]) {
  yield* messages;
}

function loadRoutes(source: string, at: number, table: Record<string, number[]>) {
  const routes = Object.entries(table).map(([prefix, origins]) => ({ prefix, origins }));
  return client().loadRoutes(streamOf({ routes, snapshot: { source, at, families: [] } }), unhurried());
}

const terms = (rir: string, country: string, status = 'allocated', prefix = '') => ({
  prefix,
  rir,
  country,
  status,
  date: '2001-02-03',
});

function loadAllocations(
  source: string,
  at: number,
  table: Record<string, Allocation>,
  numbers: [number, number, Allocation][] = [],
) {
  const allocations = Object.entries(table).map(([prefix, allocation]) => ({ ...allocation, prefix }));
  const systems = numbers.map(([first, last, allocation]) => ({ first, last, allocation }));
  return client().loadAllocations(
    streamOf({ allocations, systems, snapshot: { source, at, families: [] } }),
    unhurried(),
  );
}

function loadRanges(source: string, at: number, lines: string[]) {
  const ranges = lines
    .map((line) => line.split(' '))
    .map(([prefix, service = '', region = '']) => ({ prefix, service, region }));
  return client().loadProviderRanges(
    streamOf({ ranges, snapshot: { source, at, families: [] } }),
    unhurried(),
  );
}

const merge = (request: Parameters<typeof MergeRegistryRequest.fromPartial>[0]) =>
  client().mergeRegistry(MergeRegistryRequest.fromPartial({ at: 100, ...request }), unhurried());

const summary = ({ prefix, asns }: { prefix: string; asns: { asn: number }[] }) =>
  [prefix, ...asns.map(({ asn }) => asn)].join(' ');

async function lookUp(address: string, at?: number, replica = 0) {
  const { results, networks } = await client(replica).lookup({ addresses: [address], at }, unhurried());
  const chain = results[0].networks.map((index) => networks[index]);
  return { ...results[0], network: chain[0], chain: chain.slice(0, -1).map(summary) };
}

const describeAs = (asn: number, at?: number, replica = 0) =>
  client(replica).describeAs({ asn, at }, unhurried());

const describePrefix = (prefix: string, at?: number, offset = 0, limit = 10) =>
  client().describePrefix({ prefix, at, offset, limit }, unhurried());

describe('routing history', () => {
  beforeAll(async () => {
    await loadRoutes('north', 300, { '198.18.0.0/16': [64_496], '198.18.1.0/24': [64_497] });
    await loadRoutes('north', 100, {
      '198.18.0.0/16': [64_496],
      '198.18.1.0/24': [64_497],
      '198.18.0.0/24': [64_497],
      '3fff::/32': [64_497],
    });
    await loadRoutes('north', 200, { '198.18.0.0/16': [64_498] });
    await loadRoutes('south', 150, { '198.18.1.0/24': [64_499], '198.18.255.255/32': [64_499] });
  });

  test.each([
    [99, ['198.18.0.0/15']],
    [100, ['198.18.1.0/24 64497', '198.18.0.0/16 64496']],
    [199, ['198.18.1.0/24 64497 64499', '198.18.0.0/16 64496']],
    [200, ['198.18.1.0/24 64499', '198.18.0.0/16 64498']],
    [300, ['198.18.1.0/24 64497 64499', '198.18.0.0/16 64496']],
  ])('at %d the chain is what held then', async (at, chain) => {
    expect((await lookUp('198.18.1.1', at)).chain).toEqual(chain);
  });

  test('a snapshot of one family leaves the other', async () => {
    for (const at of [250, undefined])
      expect((await lookUp('3fff::1', at)).chain).toEqual(['3fff::/32 64497']);
  });

  test('a prefix has what covers all of it, and pages of the routes strictly inside', async () => {
    const then = await describePrefix('198.18.0.9/16', 150);
    expect(then.networks.map(summary)).toEqual(['198.18.0.0/16 64496', '0.0.0.0/0']);
    expect(then.inside.map(summary)).toEqual([
      '198.18.0.0/24 64497',
      '198.18.1.0/24 64497 64499',
      '198.18.255.255/32 64499',
    ]);
    const now = await describePrefix('0.0.0.0/0', undefined, 1, 1);
    expect(now).toMatchObject({ insideTotal: 3, facts: { specialPurpose: '', country: '' } });
    expect(now.inside.map(summary)).toEqual(['198.18.1.0/24 64497 64499']);
  });

  test('an AS has the routes that it originated, with their other origins', async () => {
    const routesAt = async (at?: number) => (await describeAs(64_497, at)).networks.map(summary);
    expect(await routesAt()).toEqual(['198.18.1.0/24 64497 64499', '3fff::/32 64497']);
    expect(await routesAt(150)).toEqual([
      '198.18.0.0/24 64497',
      '198.18.1.0/24 64497 64499',
      '3fff::/32 64497',
    ]);
    await expect(routesAt(99)).rejects.toMatchObject({ kind: 'not_found' });
  });

  test('bundled ranges stand in for an AS only while no routes are imported', async () => {
    const { networks } = await describeAs(112, 99);
    expect(networks).toContainEqual(
      expect.objectContaining({ prefix: '192.175.48.0/24', sources: ['bundled'] }),
    );
    expect((await describeAs(112)).networks).toEqual([]);
  });

  test.each([undefined, 450])('lookups at %s never see half of a snapshot', async (at) => {
    const addresses = [...Array(250).keys()].flatMap((n) => [`10.0.${n}.0`, `fd00:${n}::`]);
    const table = (asn: number) => Object.fromEntries(addresses.map((address) => [address, [asn]]));
    await loadRoutes('busy', 500, table(64_500));
    await loadRoutes('busy', 400, table(64_500));
    const seen = new Set<string>();
    const look = async () => {
      const { results, networks } = await client().lookup({ addresses, at }, unhurried());
      seen.add([...new Set(results.map((result) => networks[result.networks[0]].asns[0]?.asn))].join());
    };
    await look();
    const load = { done: false };
    const loading = loadRoutes('busy', at ? 400 : 500, table(64_501)).finally(() => (load.done = true));
    while (!load.done) await look();
    await loading;
    await look();
    expect([...seen]).toEqual(['64500', '64501']);
  });
});

describe('allocations', () => {
  test('the most specific gives the registry and country, and stands in for a route', async () => {
    await loadAllocations('iana', 100, {
      '4000::/12': terms('ARIN', ''),
      '192.0.0.0/8': terms('ARIN', '', 'legacy'),
    });
    await loadAllocations('ripencc', 100, {
      '4000::/32': terms('RIPE NCC', 'NO'),
      '4000:1::/32': terms('RIPE NCC', '', 'available'),
    });
    await loadAllocations('ripencc', 200, { '4000::/32': terms('RIPE NCC', 'SE') });
    expect(await lookUp('4000::1')).toMatchObject({
      country: 'SE',
      allocation: terms('RIPE NCC', 'SE', 'allocated', '4000::/32'),
      network: { prefix: '4000::/32', rir: 'RIPE NCC', country: 'SE', sources: ['allocation'] },
    });
    expect((await lookUp('4000::1', 199)).country).toBe('NO');
    expect(await lookUp('4000:1::1', 199)).toMatchObject({ allocation: { status: 'available' }, chain: [] });
    expect(await lookUp('4000:1::1')).toMatchObject({ allocation: { prefix: '4000::/12' }, chain: [] });
    expect((await lookUp('192.168.0.1')).allocation).toBeUndefined();
  });

  test('a route wider than a delegation does not take its country', async () => {
    await loadRoutes('wide', 100, { '4000::/24': [64_502] });
    expect(await lookUp('4000::1')).toMatchObject({ country: 'SE', network: { rir: 'ARIN', country: '' } });
  });

  test('a row of 768 addresses covers exactly those', async () => {
    const first = parseAddress('198.19.0.0').bits;
    await loadAllocations(
      'lacnic',
      100,
      Object.fromEntries(splitRange(4, first, first + 767n).map(({ text }) => [text, terms('LACNIC', 'CL')])),
    );
    expect((await lookUp(addressOf(4, first + 767n).text)).allocation?.prefix).toBe('198.19.2.0/24');
    expect((await lookUp(addressOf(4, first + 768n).text)).allocation).toBeUndefined();
  });

  test("AS numbers follow their source's newest snapshot", async () => {
    await loadAllocations('apnic', 100, {}, [[65_536, 65_539, terms('APNIC', 'JP')]]);
    const { outcome } = await loadAllocations('apnic', 300, {}, [[65_536, 65_537, terms('APNIC', 'NZ')]]);
    await loadAllocations('apnic', 200, {}, [[65_536, 65_539, terms('APNIC', 'AU')]]);
    expect(outcome).toEqual({ entries: 1, added: 1, retired: 1 });
    expect((await describeAs(65_537)).allocation).toEqual(terms('APNIC', 'NZ'));
    await expect(describeAs(65_538)).rejects.toMatchObject({ kind: 'not_found' });
  });
});

test("a provider's narrowest range has catch-all services last, and a wider one's region", async () => {
  await loadRanges('aws', 100, [
    '203.0.113.0/24 AMAZON north-1',
    '203.0.113.0/25 AMAZON',
    '203.0.113.9/25 S3',
  ]);
  await loadRanges('azure', 100, [
    '203.0.113.0/26 AzureCloud',
    '203.0.113.0/26 AzureCloud.south south',
    '203.0.113.0/26 Sql',
  ]);
  expect((await lookUp('203.0.113.100')).provider).toEqual({
    name: 'aws',
    prefix: '203.0.113.0/25',
    services: ['S3', 'AMAZON'],
    region: 'north-1',
  });
  await loadRanges('azure', 200, ['203.0.113.192/26']);
  expect((await lookUp('203.0.113.1')).provider?.name).toBe('aws');
  expect((await lookUp('203.0.113.1', 199)).provider).toMatchObject({
    services: ['Sql', 'AzureCloud.south', 'AzureCloud'],
    region: 'south',
  });
});

describe('the registry', () => {
  const registry = 'RIPE NCC';

  test('the narrowest registration holds exactly its range, and borrows a wider mailbox', async () => {
    const registrations = [
      { holder: { registry, resource: '192.0.2.0 - 192.0.2.70', name: 'Narrow' } },
      {
        holder: {
          registry,
          resource: '192.0.2.0-192.0.2.255',
          name: 'Wide',
          abuseEmail: 'abuse@example.net',
        },
      },
      { holder: { registry, resource: '0.0.0.0 - 255.255.255.255', name: 'Placeholder' } },
      { holder: { resource: 'Example.COM', name: 'Domain' } },
    ];
    expect(await merge({ registrations })).toEqual({ added: 4 });
    expect(await merge({ registrations })).toEqual({ added: 0 });
    const { results } = await client().lookup(
      { addresses: ['192.0.2.70', '192.0.3.0', '192.0.2.71'] },
      unhurried(),
    );
    expect(results.map(({ holder }) => holder)).toMatchObject([
      { name: 'Narrow', resource: '192.0.2.0 - 192.0.2.70', abuseEmail: 'abuse@example.net' },
      undefined,
      { name: 'Wide', resource: '192.0.2.0/24' },
    ]);
    expect((await describePrefix('192.0.2.0/26')).facts?.holder?.name).toBe('Narrow');
    expect((await describePrefix('192.0.2.0/25')).facts?.holder?.name).toBe('Wide');
  });

  test('parties join by handle in any order, and an older statement replaces nothing', async () => {
    await merge({ parties: [{ registry, handle: 'AB1', abuseEmail: 'abuse@example.org' }] });
    await merge({
      registrations: ['2001:db8::/32', 'as64510'].map((resource) => ({
        holder: { registry, resource },
        organisationHandle: 'org-1',
      })),
    });
    await merge({
      parties: [
        { registry, handle: 'ORG-1', name: 'Example', abuseHandle: 'AB1' },
        { registry: 'ARIN', handle: 'ORG-1', name: 'Other' },
      ],
    });
    await merge({ at: 50, parties: [{ registry, handle: 'ORG-1', name: 'Former' }] });
    await merge({ parties: [{ registry, handle: 'ORG-1' }] });
    const holder = { name: 'Example', abuseEmail: 'abuse@example.org' };
    expect((await lookUp('2001:db8::1')).holder).toMatchObject(holder);
    expect((await describeAs(64_510)).holder).toMatchObject({ ...holder, resource: 'AS64510' });
  });

  test('an imported AS name wins on every replica, and is journalled', async () => {
    const [{ change }] = await Array.fromAsync(client().changes({}, unhurried()));
    await merge({ asNames: [{ asn: 112, name: 'Renamed' }] });
    expect((await describeAs(112)).system?.name).toBe('Renamed');
    await eventually(async () => expect((await describeAs(112, undefined, 1)).system?.name).toBe('Renamed'));
    expect(await Array.fromAsync(client().changes({ after: change!.position }, unhurried()))).toMatchObject([
      { change: { source: 'registry', at: 100 } },
    ]);
  });
});

describe('locations', () => {
  const file = mmdb({
    '198.51.100.0/25': city('NO', 'Vestland', 'Bergen', 60.39, 5.32),
    '2001:db8::/32': {
      country_code: 'CL',
      state1: 'Maule',
      city: 'Talca',
      latitude: -35.43,
      longitude: -71.67,
    },
  });
  const load = (content: Buffer, complete = true) =>
    client().loadLocations(
      streamOf(
        { content: content.subarray(0, 99), complete: false },
        { content: content.subarray(99), complete },
      ),
      unhurried(),
    );

  test('a file of either layout reaches every replica, once', async () => {
    expect([await load(file), await load(file)]).toEqual([{ changed: true }, { changed: false }]);
    expect(await lookUp('198.51.100.1')).toMatchObject({
      country: 'NO',
      location: { country: 'NO', region: 'Vestland', city: 'Bergen', latitude: 60.39, longitude: 5.32 },
    });
    expect((await lookUp('198.51.100.128')).location).toBeUndefined();
    expect((await describePrefix('198.51.100.0/24')).facts?.location).toBeUndefined();
    await eventually(async () =>
      expect((await lookUp('2001:db8::1', undefined, 1)).location).toMatchObject({
        city: 'Talca',
        latitude: -35.43,
      }),
    );
  });

  test.each([
    ['a truncated file', () => load(file.subarray(0, 500)), /truncated/],
    ['a file that lost its start', () => load(file.subarray(40)), /damaged/],
    [
      'a file of AS numbers',
      () => load(mmdb({ '192.0.2.0/24': { autonomous_system_number: 64_496 } })),
      /no countries/,
    ],
    ['an unfinished stream', () => load(file, false), /ended without/],
  ])('%s is refused and changes nothing', async (_, call, message) => {
    await expect(call()).rejects.toThrow(message);
    expect((await lookUp('198.51.100.1')).location?.city).toBe('Bergen');
  });
});

test('the status counts every kind, and names its sources', async () => {
  const { counts, sources } = await replicas[0].connection
    .client(StatusServiceService)
    .getStatus({}, unhurried());
  expect(counts).toMatchObject({
    allocations: 5,
    provider_ranges: 3,
    as_names: 1,
    registrations: 6,
    parties: 3,
    location_databases: 1,
  });
  expect(sources).toContainEqual({ name: 'azure', entries: 1, asOf: 200 });
  expect(sources).toContainEqual({ name: 'registry-ripe-ncc', entries: 7, asOf: 100 });
});
