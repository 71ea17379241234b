import { type Api, apiOf, cof } from '#test/api';
import { describeWith } from '#test/programs';
import { RECON_FROM_SOURCE } from '#test/cli';
import { startStack, type TestStack } from '#test/in-process';

const WHOIS = `inetnum: 198.51.100.0 - 198.51.100.70
netname: EXAMPLE-NET
org: ORG-EX1-RIPE
country: NL
source: RIPE

organisation: ORG-EX1-RIPE
org-name: Example Holdings Ltd
abuse-mailbox: abuse@example.com
source: RIPE
`;
const DELEGATED = `2|ripencc|1|2|19830705|20200101|+0000
ripencc|NL|ipv4|198.51.100.0|256|20100203|allocated
ripencc|NL|asn|64496|1|20100203|assigned
`;
const [Y2020, Y2021, Y2022] = [2020, 2021, 2022].map((year) => Date.UTC(year, 0) / 1000) as [
  number,
  number,
  number,
];

let stack: TestStack;
let api: Api;

/** The one record of a reply, with what it refers to in place. */
async function recordAt(path: string, key?: string) {
  const { text, json } = await api.get(path, { key });
  if (!json.data) throw new Error(text);
  return JSON.parse(
    JSON.stringify(json.data.records[0]),
    (_, value) => json.data.references[value?._ref] ?? value,
  );
}

beforeAll(async () => {
  stack = await startStack();
  api = apiOf(stack);
  await api.load(
    '198.51.100.0\t24\t64496\n198.51.100.0\t26\t64496_64497\n2001:db8::\t32\t64496\n',
    `at=${Y2022}`,
  );
  await api.load('198.51.100.0\t24\t64499\n', `at=${Y2020}`);
  await api.load(WHOIS);
  await api.load(DELEGATED);
  await api.load('198.51.100.0/28\n', `provider=examplecloud&at=${Y2022}`);
  for (const [at, entries] of [
    [Y2022, '198.51.100.1\n2001:db8::/48'],
    [Y2020, '198.51.100.0/30'],
    [Y2021, '198.51.100.200'],
  ]) {
    await api.load(`${entries}\n`, `feed=probes&at=${at}`);
  }
  await api.load(
    cof(
      `a.example.com A 198.51.100.1 ${Y2020}`,
      `b.example.com A 198.51.100.1 ${Y2022}`,
      'c.example.com A 198.51.100.99',
      'c.example.com AAAA 2001:db8::1',
    ),
  );
  await api.load(cof('secret.example.com A 198.51.100.1'), 'customer=acme');
});
afterAll(() => stack.stop());

describe('GET /v1/ip', () => {
  it('tells everything about an address', async () => {
    expect(await recordAt('/v1/ip/::ffff:198.51.100.1', '')).toMatchObject({
      type: 'ipv4',
      address: '198.51.100.1',
      closest_prefix: { prefix: '198.51.100.0/26', asns: [{ asn: 64496 }, { asn: 64497 }], rir: 'RIPE NCC' },
      prefixes: [{}, { prefix: '198.51.100.0/24' }, { prefix: '0.0.0.0/0' }],
      special_purpose: expect.stringContaining('Documentation'),
      allocation: {
        prefix: '198.51.100.0/24',
        rir: 'RIPE NCC',
        country: 'NL',
        status: 'allocated',
        date: '2010-02-03',
      },
      holder: { name: 'Example Holdings Ltd', abuse_email: 'abuse@example.com', network_name: 'EXAMPLE-NET' },
      provider: { name: 'examplecloud', prefix: '198.51.100.0/28' },
      reputation: [
        {
          name: 'probes',
          current: true,
          first_seen: Y2020,
          last_seen: Y2022,
          periods: [
            { first_seen: Y2020, delisted_at: Y2021, prefix: '198.51.100.0/30' },
            { first_seen: Y2022, prefix: '198.51.100.1/32' },
          ],
        },
      ],
      names: [{ name: 'a.example.com' }, { name: 'b.example.com' }],
      names_total: 2,
    });
  });

  it('answers as of the day of an incident', async () => {
    const then = await recordAt('/v1/ip/198.51.100.1?at=2020-06-01');
    expect(then).toMatchObject({
      closest_prefix: { asns: [{ asn: 64499 }] },
      reputation: [{ current: true, last_seen: Y2020 }],
      names_total: 1,
    });
    expect(then.provider).toBeUndefined();
    expect((await recordAt(`/v1/ip/198.51.100.1?at=${Y2021}`)).reputation).toMatchObject([
      { current: false },
    ]);
    expect((await recordAt('/v1/ip/198.51.100.1?at=2019-01-01')).reputation).toEqual([]);
  });

  it('does the same for IPv6', async () => {
    expect(await recordAt('/v1/ip/2001:0DB8::0:1')).toMatchObject({
      address: '2001:db8::1',
      prefixes: [{ prefix: '2001:db8::/32' }, { prefix: '::/0' }],
      reputation: [{ prefix: '2001:db8::/48' }],
      names: [{ name: 'c.example.com' }],
    });
  });

  it.each(['/v1/ip/198.51.100.1', '/v1/prefixes/198.51.100.0/24', '/v1/asns/64496'])(
    'shows a private name at %s only to its owner',
    async (path) => {
      const [owner, other] = await Promise.all(
        ['acme', 'other'].map(async (customer) => recordAt(path, (await api.createKey({ customer })).key)),
      );
      expect(JSON.stringify(other)).not.toContain('secret');
      expect(owner.names_total).toBe(other.names_total + 1);
    },
  );
});

describe('POST /v1/ip', () => {
  it('has a record for each of 10,000 addresses, in order', async () => {
    const addresses = Array.from({ length: 10_000 }, (_, index) =>
      index % 2 ? `2001:db8::${index}` : `198.51.100.${index % 256}`,
    );
    const { data } = (await api.post('/v1/ip?at=2020-06-01', { body: { addresses } })).json;
    expect(data.records.map(({ address }: any) => address)).toEqual(addresses);
    expect(data.records[0].reputation).toMatchObject([{ name: 'probes', current: true }]);
  });

  it.each([
    [{ addresses: ['192.0.2.1', '1.2.3'] }, 'addresses[1]: "1.2.3" is not an IP address'],
    [{ addresses: Array(10_001).fill('::1') }, 'addresses: must be a list of 1 to 10000 addresses'],
    [{}, 'addresses: must be a list of 1 to 10000 addresses'],
  ])('refuses a bad body (%#)', async (body, reason) => {
    expect(await api.post('/v1/ip', { body })).toMatchObject({
      status: 400,
      json: { error: { error_reason: reason } },
    });
  });
});

describe('prefixes, AS numbers and feeds', () => {
  it('describes a prefix and what is inside it', async () => {
    expect(await recordAt('/v1/prefixes/198.51.100.9/24', '')).toMatchObject({
      prefix: '198.51.100.0/24',
      closest_prefix: { asns: [{ asn: 64496 }] },
      allocation: { rir: 'RIPE NCC' },
      routes: [{ prefix: '198.51.100.0/26' }],
      listings: [{ prefix: '198.51.100.1/32', current: true }, { current: false }, { current: false }],
      names_total: 3,
    });
  });

  it('pages every list of an AS by one cursor', async () => {
    const whole = await recordAt('/v1/asns/AS64496');
    expect(whole).toMatchObject({
      asn: 64496,
      allocation: { status: 'assigned' },
      routes_total: 3,
      listings_total: 4,
      names_total: 5,
    });
    const paged = { routes: [] as any[], listings: [] as any[], names: [] as any[] };
    for (let cursor = ''; cursor !== null;) {
      const path = `/v1/asns/64496?limit=2&cursor=${cursor}`;
      const page = await recordAt(path);
      for (const [name, list] of Object.entries(paged)) list.push(...page[name]);
      cursor = (await api.get(path)).json._meta.next_cursor;
    }
    expect(whole).toMatchObject(paged);
  });

  it("lists feeds, and a provider's list is not one", async () => {
    expect((await api.get('/v1/feeds')).json.data.records).toEqual([
      { name: 'probes', entries: 2, as_of: Y2022, changed_at: Y2022, snapshots: 3, age: expect.any(Number) },
    ]);
  });

  it.each([
    ['ip/1.2.3', 400],
    ['ip/::1?at=soon', 400],
    ['prefixes/192.0.2.0/33', 400],
    ['asns/0', 400],
    ['asns/64496?cursor=0.AAAA', 400],
    ['asns/4200000123', 404],
  ])('refuses %s', async (path, status) => expect((await api.get(`/v1/${path}`)).status).toBe(status));
});

describe('recon lookup', () => {
  it('reads standard input, keeps its order, and goes on past a bad line', async () => {
    const { code, stdout, stderr } = await stack.recon(['lookup'], {
      input: '198.51.100[.]1\r\n1.2.3\r\nas64496\r\n\r\n198.51.100.0/26\r\n',
    });
    expect(stdout.split('\n').map((line) => line.split('\t').slice(0, 3).join('|'))).toEqual([
      '198.51.100.1|198.51.100.0/26|64496 64497',
      'AS64496||64496',
      '198.51.100.0/26|198.51.100.0/26|64496 64497',
      '',
    ]);
    expect([code, stderr]).toEqual([3, expect.stringContaining('"1.2.3" is not')]);
  });

  it('puts networks in place in JSON', async () => {
    const { stdout } = await stack.recon(['lookup', '198.51.100.1', '--json', '--at', '2020-06-01']);
    expect(JSON.parse(stdout).closest_prefix.asns).toEqual([{ asn: 64499 }]);
  });

  describeWith('script', ['script', '--version'])('on a terminal', () => {
    it('describes one address in full', async () => {
      const command = ['script', '-qc', `${RECON_FROM_SOURCE.join(' ')} lookup 198.51.100.1`, '/dev/null'];
      expect((await stack.recon([], { command })).stdout).toMatch(
        /Holder +Example Holdings Ltd[^]*Listings +probes +listed[^]*Names +a\.example\.com/,
      );
    });
  });
});
