import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { EnrichmentServiceService } from '#contracts/enrichment/v1/enrichment';
import { StatusServiceService } from '#contracts/status/v1/status';
import { addressOf, parsePrefix, splitRange } from '#net';
import { createDatabase, type TestDatabase } from '#test/database';
import { ROOT } from '#test/environment';
import { startService, type TestService } from '#test/in-process';
import { eventually, unhurried } from '#test/waiting';

let database: TestDatabase;
let service: TestService;

beforeAll(async () => {
  database = await createDatabase();
  service = await startService('enrichment', { DATABASE_URL: database.url });
});

afterAll(async () => {
  await service?.stop();
  await database.drop();
});

const client = (replica = service) => replica.connection.client(EnrichmentServiceService);

function load(source: string, at: number, lines: [string, ...number[]][], families: number[] = []) {
  async function* requests() {
    yield { routes: lines.map(([prefix, ...origins]) => ({ prefix, origins })), snapshot: undefined };
    yield { routes: [], snapshot: { source, at, families } };
  }
  return client().loadRoutes(requests(), unhurried());
}

async function lookUp(address: string, replica = service) {
  const { results, networks } = await client(replica).lookup({ addresses: [address] }, unhurried());
  return { ...results[0], networks: results[0].networks.map((index) => networks[index]) };
}

async function chainOf(address: string, replica = service) {
  const { networks } = await lookUp(address, replica);
  return networks.map(({ prefix, asns, sources }) =>
    [prefix, ...sources, ...asns.map(({ asn }) => asn)].join(' '),
  );
}

describe('with no route', () => {
  function bundled(name: string, family: number) {
    const text = readFileSync(`${ROOT}node_modules/@ip-location-db/${name}/${name}-ipv${family}-num.csv`);
    return parse(text, { to: 1500 }).map(([first, last, value, label]) => ({
      first: BigInt(first),
      last: BigInt(last),
      value,
      label,
    }));
  }

  test.each([
    ['10.1.2.3', '10.0.0.0/8', 'Private-Use', '0.0.0.0/0'],
    ['192.0.0.9', '192.0.0.9/32', 'Port Control Protocol Anycast', '0.0.0.0/0'],
    ['239.255.255.250', '224.0.0.0/4', 'Multicast', '0.0.0.0/0'],
    ['::ffff:127.0.0.1', '127.0.0.0/8', 'Loopback', '0.0.0.0/0'],
    ['::', '::/128', 'Unspecified Address', '::/0'],
    // The bundled data has an AS for this one.
    ['2001:4:112::1', '2001:4:112::/48', 'AS112-v6', '::/0'],
  ])('the special-purpose range stands in for %s', async (address, prefix, specialPurpose, everything) => {
    const bare = { asns: [], rir: '', country: '' };
    expect(await lookUp(address)).toEqual({
      specialPurpose,
      country: '',
      networks: [
        { ...bare, prefix, sources: ['special-purpose'] },
        { ...bare, prefix: everything, sources: [] },
      ],
    });
  });

  test.each([4, 6] as const)('the exact block of a bundled IPv%d AS range stands in', async (family) => {
    const ranges = bundled('asn', family).slice(10);
    const ragged = ranges.find(({ first, last }) => splitRange(family, first, last).length > 2)!;
    const quoted = ranges.find(({ label }) => label.includes(','))!;
    for (const { first, last, value, label } of [ragged, quoted]) {
      for (const block of splitRange(family, first, last)) {
        const { networks } = await lookUp(addressOf(family, block.first + 1n).text);
        expect(networks).toHaveLength(2);
        expect(networks[0]).toMatchObject({
          prefix: block.text,
          asns: [{ asn: Number(value), name: label }],
          sources: ['bundled'],
        });
      }
    }
  });

  test('a block of the country range stands in where no AS range does', async () => {
    const systems = bundled('asn', 4);
    const { first, last, value } = bundled('geo-whois-asn-country', 4).find(
      (country) => !systems.some((system) => system.first <= country.first && country.first <= system.last),
    )!;
    const { networks } = await lookUp(addressOf(4, first).text);
    expect(networks[0]).toEqual({
      prefix: splitRange(4, first, last)[0].text,
      asns: [],
      rir: '',
      country: value,
      sources: ['bundled'],
    });
  });

  test('an address that nobody holds has only the root', async () => {
    expect(await chainOf('4000::1')).toEqual(['::/0']);
  });

  test('a route that then arrives has the country of most of it, from whichever address', async () => {
    const wide = parsePrefix('1.0.0.0/16');
    const inside = bundled('geo-whois-asn-country', 4).filter(({ last }) => last < wide.first + 65_536n);
    const size = (ranges: typeof inside) =>
      Number(ranges.reduce((sum, { first, last }) => sum + last - first + 1n, 0n));
    const countries = [...Map.groupBy(inside, ({ value }) => value)].sort((a, b) => size(b[1]) - size(a[1]));
    const [system] = bundled('asn', 4);
    expect(countries.length).toBeGreaterThan(1);
    await load('wide', 100, [[wide.text, Number(system.value)]]);
    for (const [, [{ first }]] of countries) {
      expect((await lookUp(addressOf(4, first).text)).networks[0]).toEqual({
        prefix: wide.text,
        asns: [{ asn: Number(system.value), name: system.label }],
        rir: '',
        country: countries[0][0],
        sources: ['route'],
      });
    }
  });
});

describe('with routes', () => {
  beforeAll(() =>
    load('table', 100, [
      ['0.0.0.0/0', 64_511],
      ['192.0.2.0/24', 64_496],
      ['192.0.2.77/25', 64_498],
      ['192.0.2.0/25', 4_200_000_000, 64_497, 64_498],
      ['2001:db8::/32', 64_499],
    ]),
  );

  test('a chain has every origin of every covering route, and no default route', async () => {
    expect(await chainOf('192.0.2.1')).toEqual([
      '192.0.2.0/25 route 64497 64498 4200000000',
      '192.0.2.0/24 route 64496',
      '0.0.0.0/0',
    ]);
    expect(await chainOf('10.0.0.1')).toEqual(['10.0.0.0/8 special-purpose', '0.0.0.0/0']);
  });

  test('a routed special-purpose address keeps its purpose, and gets no bundled country', async () => {
    await load('as112', 100, [['192.175.48.0/24', 64_496]]);
    const { specialPurpose, networks } = await lookUp('192.175.48.1');
    expect(specialPurpose).toBe('Direct Delegation AS112 Service');
    expect(networks[0]).toMatchObject({ sources: ['route'], country: '' });
  });

  test('a batch answers any spelling in order, and names each network once', async () => {
    const addresses = ['2001:0DB8:0:0:0:0:0:1', '192.0.2.200', '::ffff:192.0.2.201', '2001:db8::1'];
    const { results, networks } = await client().lookup({ addresses }, unhurried());
    expect(networks.map(({ prefix }) => prefix)).toEqual([
      '2001:db8::/32',
      '::/0',
      '192.0.2.0/24',
      '0.0.0.0/0',
    ]);
    expect(results.map((result) => result.networks.join())).toEqual(['0,1', '2,3', '2,3', '0,1']);
  });

  test('sources share a prefix, and each retires only its own routes of one family', async () => {
    await load('north', 100, [
      ['198.51.100.0/24', 64_500],
      ['3fff::/24', 64_500],
    ]);
    await load('south', 100, [
      ['198.51.100.0/24', 64_500, 64_501],
      ['198.51.100.0/26', 64_502],
    ]);
    expect(await chainOf('198.51.100.1')).toEqual([
      '198.51.100.0/26 route 64502',
      '198.51.100.0/24 route 64500 64501',
      '0.0.0.0/0',
    ]);
    await load('north', 200, [], [4]);
    await load('south', 200, [['198.51.100.0/24', 64_501]]);
    expect(await chainOf('198.51.100.1')).toEqual(['198.51.100.0/24 route 64501', '0.0.0.0/0']);
    expect(await chainOf('3fff::1')).toEqual(['3fff::/24 route 64500', '::/0']);
  });

  test('an older table that arrives late is not served, and the journal says so', async () => {
    const [{ change }] = await Array.fromAsync(client().changes({}, unhurried()));
    await load('late', 200, [['203.0.113.0/24', 64_503]]);
    await load('late', 100, [['203.0.113.0/24', 64_504]]);
    expect(await chainOf('203.0.113.1')).toEqual(['203.0.113.0/24 route 64503', '0.0.0.0/0']);
    expect(await Array.fromAsync(client().changes({ after: change!.position }, unhurried()))).toMatchObject([
      { change: { at: 200, newest: true, added: ['203.0.113.0/24'] } },
      { change: { at: 100, newest: false, added: ['203.0.113.0/24'] } },
    ]);
  });

  test('a second replica starts with the routes, and notices new ones', async () => {
    const replica = await startService('enrichment', { DATABASE_URL: database.url });
    try {
      expect(await chainOf('2001:db8::1', replica)).toEqual(['2001:db8::/32 route 64499', '::/0']);
      await load('shared', 100, [['198.18.0.0/16', 64_505]]);
      await eventually(async () =>
        expect(await chainOf('198.18.0.1', replica)).toContain('198.18.0.0/16 route 64505'),
      );
    } finally {
      await replica.stop();
    }
  });

  test('the status counts the current routes of each source', async () => {
    const { counts, sources } = await service.connection
      .client(StatusServiceService)
      .getStatus({}, unhurried());
    const [{ count }] = await database.query(
      'SELECT count(*)::int FROM enrichment.period WHERE until IS NULL',
    );
    expect(counts).toEqual({ routes: count });
    expect(sources).toContainEqual({ name: 'table', entries: 3, asOf: 100 });
  });
});

test.each([
  ['addresses[1]', () => client().lookup({ addresses: ['192.0.2.1', '192.0.2'] }, unhurried())],
  ['addresses', () => client().lookup({ addresses: Array(10_001).fill('192.0.2.1') }, unhurried())],
  ['routes[0].prefix', () => load('bad', 1, [['192.0.2.0/33', 64_496]])],
  ['routes[1].origins', () => load('bad', 1, [['192.0.2.0/24', 64_496], ['192.0.2.0/25']])],
])('a bad %s is refused by name', async (field, call) => {
  await expect(call()).rejects.toMatchObject({ kind: 'invalid', field });
});
