import { readFileSync } from 'node:fs';
import { parse as parseCsv } from 'csv-parse/sync';
import pg from 'pg';
import { CompaniesServiceService, MergeScanRequest } from '#contracts/attribution/v1/companies';
import { MergeRequest, SubdomainsServiceService } from '#contracts/subdomains/v1/subdomains';
import { Connection } from '#rpc';
import { SERVICES } from '#runtime';
import { type Api, apiOf, cof } from '#test/api';
import { startStack, type TestStack, startGateway } from '#test/in-process';
import { eventually, unhurried } from '#test/waiting';

const FILE = /```yaml\n([^`]+)/.exec(readFileSync('docs/attribution.md', 'utf8'))![1]!;
const GUID = '0b6f3c1e-5d0a-4c57-9a53-2f1f6f0c7a11';
const COMPANY = `/ratings/v1/companies/${GUID}`;
const SEEN = Date.UTC(2024, 2, 1) / 1000;
const today = () => new Date().toISOString().slice(0, 10);

let stack: TestStack;
let api: Api;
let labs: string;

const resultsAt = async (path: string, key?: string) => (await api.get(COMPANY + path, { key })).json.results;
const assetsWith = async (query: string) =>
  (await resultsAt(`/assets?sort=asset&${query}`)).map(({ asset }: any) => asset);
const changesWith = async (query: string) =>
  (await resultsAt(`/infrastructure/changes?${query}`)).map(
    (change: any) => `${change.infrastructure_change_type} ${change.infrastructure} ${change.source}`,
  );
const whois = (range: string, holder: string) =>
  `NetRange: ${range}\nNetName: NET\nOrgName: ${holder}\nCountry: US\n\n`;

async function call(
  service: 'subdomains' | 'attribution',
  act: (connection: Connection) => Promise<unknown>,
) {
  const connection = new Connection(service, stack.grpcAddress(service));
  await act(connection).finally(() => connection.close());
}

const scan = (request: Parameters<typeof MergeScanRequest.create>[0]) =>
  call('attribution', (connection) =>
    connection.client(CompaniesServiceService).mergeScan(MergeScanRequest.create(request), unhurried()),
  );

beforeAll(async () => {
  stack = await startStack();
  api = apiOf(stack);
  await api.load('192.0.2.0\t24\t64496\n203.0.113.0\t24\t64511\n', `at=${SEEN}`);
  await api.load('2|ripencc|1|1|19830705|20200101|+0000\nripencc|NL|ipv4|192.0.2.0|256|20100203|allocated\n');
  await api.load(whois('198.18.0.0 - 198.18.0.70', 'EXAMPLE HOLDINGS, LTD.'));
  await api.load(whois('198.19.0.0 - 198.19.0.255', 'Example Holdings Ltd Partners'));
  await api.load(
    cof(
      'www.example.com A 192.0.2.1',
      'shop.example.com CNAME edge.example.net',
      'edge.example.net A 203.0.113.5',
      'old.example.com CNAME gone.example.net',
      'intranet.example.com A 10.0.0.1',
      'ci.labs.example A 203.0.113.6',
      'stranger.example A 198.51.100.7',
    ),
  );
  await api.load(cof('secret.example.com A 192.0.2.66'), 'customer=acme');
  const certificates = [
    { name: 'www.brand.example', organisation: 'Example Holdings Ltd', notAfter: 4e9, seenAt: SEEN },
    { name: 'shop.example.com', notAfter: SEEN, seenAt: SEEN },
    { name: 'www.example.com', notAfter: SEEN, seenAt: SEEN },
    { name: 'www.example.com', notAfter: 4e9, seenAt: SEEN },
  ];
  const request = MergeRequest.create({ certificates, negatives: [{ name: 'gone.example.net', at: SEEN }] });
  await call('subdomains', (connection) =>
    connection.client(SubdomainsServiceService).merge(request, unhurried()),
  );
  await api.load(FILE);
  labs = (await api.get(`${COMPANY}/company-tree`)).json.children[0].guid;
});
afterAll(() => stack.stop());

describe('right after the company file', () => {
  it('clients find their company under every prefix, with a key', async () => {
    for (const prefix of ['/ratings/v1', '/v1', '/customer-api/v1']) {
      expect((await api.get(`${prefix}/companies/`)).json).toMatchObject({
        my_company: { guid: GUID },
        companies: [{ shortname: 'Example Holdings' }, { guid: labs }],
      });
    }
    expect((await api.get('/v1/users/current')).json.customer.my_company_guid).toBe(GUID);
    expect((await api.get('/v1/companies/search?domain=ci.labs.example&name=')).json.results).toMatchObject([
      { guid: labs },
    ]);
    expect((await api.get('/v2/portfolio?q=HOLD')).json.results).toMatchObject([
      {
        industry: { name: 'Technology', slug: 'technology' },
        primary_domain: 'example.com',
        network_size_v4: 256 + 256 + 71,
        added_date: today(),
      },
    ]);
    expect(await api.get(COMPANY, { key: '' })).toMatchObject({
      status: 401,
      json: { detail: expect.any(String) },
    });
    expect((await api.get('/v1/companies/nonsense/assets')).status).toBe(404);
  });

  it('has attributed from seeds, routes, whole holder names and certificates', async () => {
    expect((await changesWith('')).sort()).toEqual([
      'ADDITION 192.0.2.0/24 BGP',
      'ADDITION 192.0.2.0/25 User Provided',
      ...['0/26', '64/30', '68/31', '70'].map((rest) => `ADDITION 198.18.0.${rest} ARIN`),
      'ADDITION 198.51.100.0/24 User Provided',
      'ADDITION brand.example CERTIFICATES',
      'ADDITION example.com User Provided',
      'ADDITION labs.example User Provided',
    ]);
    expect(
      await changesWith(`county=nl&infrastructure_type=CIDR&source=bgp&change_date=${today()}`),
    ).toHaveLength(1);
    expect(await changesWith('changed_date__lte=2020-01-01')).toEqual([]);
    expect((await api.get(`${COMPANY}/countries`)).json).toEqual({
      ipv4: { NL: 256, US: 71 },
      ipv4_unknown: 256,
    });
  });

  it('gives the reasons for the narrowest block, or for all', async () => {
    const reasons = async (query: string) =>
      (await api.get(`${COMPANY}/infrastructure/reasons?net_cidr=${query}`)).json;
    expect(await reasons('198.18.0.9')).toEqual([
      {
        cidr: '198.18.0.0/26',
        source: 'ARIN',
        reasons: [{ category: 'CIDR_network_description', value: 'EXAMPLE HOLDINGS, LTD.' }],
        virtual_as: [],
      },
    ]);
    expect(await reasons('192.0.2.1')).toMatchObject([{ cidr: '192.0.2.0/25' }]);
    expect(await reasons('192.0.2.1&all_matching_cidrs=true')).toHaveLength(2);
    expect((await api.get(`${COMPANY}/infrastructure/reasons`)).status).toBe(400);
  });

  it('knows that hosted is not owned', async () => {
    expect(await resultsAt('/assets?asset=shop.example.com')).toMatchObject([
      { ip_addresses: ['203.0.113.5'], hosted_by: { name: 'AS64511' }, asset_type: 'Domain' },
    ]);
    expect((await api.get(`${COMPANY}/infrastructure/reasons?net_cidr=203.0.113.5`)).json).toEqual([]);
    const companiesAt = async (address: string, key?: string) =>
      (await api.get(`/v1/ip/${address}`, { key })).json.data.records[0].companies;
    expect([
      await companiesAt('203.0.113.5'),
      await companiesAt('192.0.2.1'),
      await companiesAt('192.0.2.1', ''),
    ]).toEqual([[], [{ guid: GUID, name: 'Example Holdings' }], undefined]);
    expect((await api.get('/v1/portfolio/providers')).json.results).toMatchObject([
      { provider_name: 'AS64511', company_count: 2, domain_count: 2 },
    ]);
  });

  it('reaches each asset once by its links, and none that is private', async () => {
    const assets = [];
    for (let next = `${stack.url}${COMPANY}/assets?limit=2&is_ip=true&unknown=1&q=`; next;) {
      const page = (await api.get(next.slice(stack.url.length))).json;
      assets.push(...page.results.map(({ asset }: any) => asset));
      next = page.links.next;
    }
    expect(assets.sort((a, b) => a.localeCompare(b))).toEqual([
      '10.0.0.1',
      '192.0.2.1',
      '198.51.100.7',
      '203.0.113.5',
      '203.0.113.6',
    ]);
    expect(await assetsWith('q=secret')).toEqual([]);
  });

  it('finds what is wrong in its own data, and rates only what it has assessed', async () => {
    const findings = await resultsAt('/findings?sort=-severity');
    expect(
      findings.map((one: any) => `${one.assets[0].asset} ${one.risk_vector} ${one.severity_category}`),
    ).toEqual([
      'old.example.com dns_configuration material',
      'shop.example.com ssl_certificates moderate',
      'intranet.example.com dns_configuration minor',
    ]);
    expect((await api.get(`${COMPANY}/company-tree`)).json).toMatchObject({
      rating: 780,
      children: [{ rating: null, children: [] }],
    });
    expect((await api.get(COMPANY)).json.ratings).toEqual([{ rating: 780, rating_date: today() }]);
  });
});

describe('with scans', () => {
  beforeAll(async () => {
    const nginx = { type: 'application', vendor: 'F5', product: 'nginx', version: '1.2.9' };
    const port = { address: '192.0.2.1', open: true, seenAt: SEEN };
    await scan({ owner: { customer: 'acme' }, ports: [{ ...port, port: 3389 }] });
    await scan({
      ports: [
        { ...port, port: 443, service: 'https', products: [nginx] },
        { ...port, port: 23, service: 'telnet' },
        { ...port, port: 21, service: 'ftp', open: false },
        { ...port, port: 21, service: 'ftp', seenAt: SEEN - 1 },
        { ...port, address: '203.0.113.5', host: 'neighbour.example', port: 80, service: 'http' },
      ],
      results: [
        {
          host: 'ci.labs.example',
          check: 'exposed-panel',
          title: '=Panel <b>',
          severity: 'info',
          seenAt: SEEN,
        },
      ],
      cycles: [{ product: 'nginx', cycle: '1.2', endOfLife: '2013-04-24' }],
    });
    await api.send('PATCH', `${COMPANY}/assets/ci.labs.example`, {
      body: { importance: 'none', tags: ['=CI'] },
    });
  });

  const SERVER = ['192.0.2.1', 'www.example.com'];
  it.each([
    ['services=https', SERVER],
    ['services=ftp,http,3389/tcp', []],
    ['product.name-version=nginx:1.2.9', SERVER],
    ['product.name-version=nginx:2', []],
    ['product.support=obsolete-version&product.vendor=f5', SERVER],
    ['ip_address=192.0.2.1', SERVER],
    ['countries=Netherlands', SERVER],
    ['country_codes=nl&countries=Japan', []],
    ['hosted_by_isnull=true&is_ip=false', ['ci.labs.example', 'shop.example.com']],
    ['origin_subsidiary_isnull=true', ['203.0.113.6', 'ci.labs.example', 'labs.example']],
    ['importance_categories=critical', ['brand.example', 'example.com', 'labs.example']],
    ['overrides_isnull=false', ['ci.labs.example']],
    ['importance_overrides=none&combined_overrides.importance=none,low', ['ci.labs.example']],
    ['tags_contains=Guest+WiFi', ['198.51.100.7']],
  ])('filters assets by %s', async (query, assets) => expect(await assetsWith(query)).toEqual(assets));

  it('filters by the identifiers of providers and subsidiaries', async () => {
    const [{ provider_guid }] = (await api.get('/v1/portfolio/providers')).json.results;
    expect(await assetsWith(`hosted_by.guid=${provider_guid}&origin_subsidiary.guid=${labs}`)).toEqual([
      '203.0.113.6',
      'ci.labs.example',
    ]);
  });

  it('sorts new findings last, and filters them', async () => {
    expect(
      (await resultsAt('/findings'))
        .slice(3)
        .map(({ evidence_key }: any) => evidence_key)
        .sort(),
    ).toEqual(['192.0.2.1:23', 'ci.labs.example']);
    expect(
      await resultsAt(
        '/findings?severity_gte=9&risk_category=diligence&last_seen_gte=2024-03-01&last_seen_lte=2024-03-01',
      ),
    ).toMatchObject([
      {
        affects_rating: true,
        risk_vector: 'open_ports',
        details: { grade: 'BAD', dest_port: 23 },
        first_seen: '2024-03-01',
      },
    ]);
    expect(await resultsAt('/findings?assets.asset=ci.labs.example')).toMatchObject([
      { affects_rating: false, assets: [{ category: 'none', is_ip: false }] },
    ]);
  });

  it('writes CSV and XML in which text stays text', async () => {
    const textIn = async (format: string) =>
      (await api.get(`${COMPANY}/assets?asset=ci.labs.example&fields=asset,tags,hosted_by&format=${format}`))
        .text;
    expect(parseCsv(await textIn('csv'), { columns: true })).toMatchObject([
      { asset: 'ci.labs.example', 'hosted_by.name': 'AS64511', tags: "'=CI" },
    ]);
    expect((await api.get(`${COMPANY}/findings?format=xml`)).text).toContain(
      '<message>=Panel &lt;b&gt;</message>',
    );
  });
});

it('follows new data by itself', async () => {
  await api.load('192.0.2.1\n10.0.0.0/8\n', 'feed=probes');
  await api.load('203.0.113.0\t24\t64511\n', `at=${SEEN + 1}`);
  await eventually(async () => expect((await changesWith('limit=1'))[0]).toBe('REMOVAL 192.0.2.0/24 BGP'));
  expect(await resultsAt('/findings?risk_vector=potentially_exploited')).toMatchObject([
    { assets: [{ asset: '192.0.2.1' }], severity: 7 },
  ]);
});

describe('expiration', () => {
  const expire = async (key: string | undefined, ...expirations: object[]) =>
    (
      await api.post('/ratings/v1/companies/infrastructure/expiration', {
        key,
        body: { infrastructure_type: 'cidr', expirations },
      })
    ).status;
  const guest = { company: GUID, infrastructure: '198.51.100.0/24', end_date: '2021-01-01' };
  const report = async (query = '') =>
    (await api.get(`${COMPANY}/reports/infrastructure/?format=csv&type=ip${query}`)).text;

  it('is all or nothing, with the documented statuses', async () => {
    const others = [
      { end_date: '2010-12-31' },
      { end_date: '2099-01-01' },
      { infrastructure: '198.18.0.0/26' },
      { infrastructure: '198.19.0.0/24' },
      { company: labs.replace(/.$/, 'x') },
    ];
    const statuses = [];
    for (const other of others) statuses.push(await expire(undefined, guest, { ...guest, ...other }));
    expect(statuses).toEqual([400, 400, 403, 404, 404]);
    expect([
      await expire('', guest),
      await expire((await api.createKey({ role: 'writer' })).key, guest),
    ]).toEqual([401, 403]);
    expect(await report()).toContain('198.51.100.0/24,,,,2020-01-01,Active,Example Holdings,256,Guest WiFi');
  });

  it('is logged, and survives the file being imported again', async () => {
    expect(await expire(undefined, guest)).toBe(201);
    await api.load(FILE);
    expect((await changesWith('limit=1'))[0]).toBe('EXPIRATION 198.51.100.0/24 User Provided');
    expect(await report()).toContain('2020-01-01,2021-01-01');
    expect(await report('&active_only=true')).not.toContain('198.51.100.0');
    expect(await assetsWith('asset=198.51.100.7')).toEqual([]);
  });
});

describe('keeping companies', () => {
  it('applies the difference between two files', async () => {
    await api.load(FILE.replace(/ {4}subsidiaries[^]*/, '').replace('[example.com]', '[]'));
    expect((await changesWith('limit=1'))[0]).toBe('REMOVAL example.com User Provided');
    expect((await api.get(`/v1/companies/${labs}`)).status).toBe(404);
    await api.load(FILE);
    expect(await changesWith('limit=2')).toEqual([
      'ADDITION labs.example User Provided',
      'RENEWAL example.com User Provided',
    ]);
    expect((await api.get(`/v1/companies/${labs}`)).status).toBe(200);
  });

  it("keeps a customer's company to that customer, and feeds it that customer's records", async () => {
    const [acme, other, plain] = await Promise.all(
      [{ customer: 'acme' }, { customer: 'other' }, {}].map(
        async (fields) => (await api.createKey({ role: 'admin', ...fields })).key,
      ),
    );
    const made = await api.post('/v1/companies', {
      key: acme,
      body: { name: 'Acme', domains: ['example.com'] },
    });
    const path = `/v1/companies/${made.json.guid}`;
    expect((await api.get(`${path}/assets?q=secret`, { key: acme })).json.count).toBe(1);
    expect((await api.get(`${path}/findings?q=3389`, { key: acme })).json.count).toBe(1);
    expect((await api.get('/v2/portfolio', { key: acme })).json.results).toMatchObject([{ name: 'Acme' }]);
    expect((await api.post('/v1/companies', { key: acme, body: { name: 'ACME' } })).status).toBe(409);
    expect(
      (await api.post('/v1/companies', { key: other, body: { name: 'Thief', guid: made.json.guid } })).status,
    ).toBe(409);
    const reader = (await api.createKey()).key;
    for (const key of [other, reader])
      for (const rest of ['', '/assets', '/findings', '/countries', '/infrastructure/changes'])
        expect((await api.get(path + rest, { key })).status).toBe(404);

    expect((await api.send('PATCH', path, { key: acme, body: { industry: 'Retail' } })).json).toMatchObject({
      industry: 'Retail',
      primary_domain: 'example.com',
    });
    expect((await api.send('DELETE', path, { key: other })).status).toBe(404);
    expect((await api.send('DELETE', path, { key: plain })).status).toBe(204);
    expect((await api.get('/v1/companies', { key: acme })).json).toMatchObject({
      companies: [],
      my_company: null,
    });
  });

  it('refuses to put a company below itself', async () => {
    expect((await api.send('PATCH', COMPANY, { body: { parent_guid: labs } })).json.detail).toContain(
      'below itself',
    );
  });
});

it('gives up reading a company at the deadline', async () => {
  const services = Object.fromEntries(SERVICES.map((name) => [name, { address: stack.grpcAddress(name) }]));
  const gateway = await startGateway(services, { RECON_REQUEST_TIMEOUT_MS: '500' });
  const blocker = new pg.Client(stack.database.url);
  await blocker.connect();
  try {
    await blocker.query('BEGIN; LOCK attribution.companies');
    expect((await apiOf({ url: gateway.url, adminKey: stack.adminKey }).get(COMPANY)).status).toBe(504);
  } finally {
    await Promise.all([blocker.end(), gateway.stop()]);
  }
});
