import { globSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { type Api, apiOf, namesOf } from '#test/api';
import { recon } from '#test/cli';
import { createDatabase, type TestDatabase } from '#test/database';
import { describeWith } from '#test/programs';
import { startStack, type TestStack } from '#test/stack';
import { examplesIn, outputOf } from './examples.js';

const FOLDER = 'test/fixtures/releases';
const RELEASES = globSync(`${FOLDER}/*.backup`).map((file) => basename(file, '.backup'));
const { version } = JSON.parse(readFileSync('package.json', 'utf8'));

/** For each example, in the pages' order: a part of its line, and of what it prints. */
const EXAMPLES = {
  'README.md': [
    ['recon subdomains', 'mail.example.com\n'],
    ['ip.history', '"address":"198.51.100.20"'],
    ['recon import', 'blocklist_de.ipset'],
    ['recon status', 'attribution'],
  ],
  'docs/api.md': [
    ['limit=2', '"returned":2'],
    ['x-ndjson', '"complete":true'],
    ['/v1/ip/', '"name":"firehol-example-attackers"'],
    ['/v1/asns/', '"prefix":"192.0.2.0/24"'],
    ['/v1/dns/', '"rrname":"shop.example.com"'],
    ['/pdns/v3/', '"answer":"203.0.113.20"'],
    ['/pdns/query/', '"rrname":"mail.example.com"'],
    ['/global-irt/', 'csirt@example.com'],
    ['/v1/imports', '"accepted":1'],
    ['/v1/keys', '"name":"nightly"'],
  ],
};

it('has a backup of the current release', () => {
  expect(RELEASES).toContain(version);
});

describe.each(RELEASES)('a backup of release %s, restored and migrated', (release) => {
  let database: TestDatabase;
  let stack: TestStack;
  let operator: Api;
  let customer: Api;
  let anonymous: Api;

  beforeAll(async () => {
    // A restore needs an empty database. The services migrate it as they start.
    database = await createDatabase({ citus: false });
    const variables = { DATABASE_URL: database.url };
    const { code, stderr } = await recon(['restore', `${FOLDER}/${release}.backup`], { variables });
    if (code !== 0) throw new Error(stderr);
    stack = await startStack({ variables });
    operator = apiOf(stack);
    customer = apiOf({ url: stack.url, adminKey: readFileSync(`${FOLDER}/${release}.key`, 'utf8').trim() });
    anonymous = apiOf({ url: stack.url });
  });

  afterAll(async () => {
    await stack?.stop();
    await database?.drop();
  });

  it('finds subdomains', async () => {
    expect(namesOf(await anonymous.search('dev.example.com'))).toEqual([
      'ci.dev.example.com',
      'q7x.dev.example.com',
    ]);
  });

  it('has the route and the past listing of an address', async () => {
    expect((await anonymous.get('/v1/ip/198.51.100.25')).json.data).toMatchObject({
      records: [
        { reputation: [{ name: 'firehol-example-attackers', current: false, first_seen: 1736920800 }] },
      ],
    });
    expect((await anonymous.get('/v1/asns/64499')).json.data.records).toMatchObject([
      { name: 'Example Telecom', routes_total: 1 },
    ]);
  });

  it('answers passive DNS with its times and counts', async () => {
    expect((await anonymous.get('/pdns/v3/mail.example.com?rrType=A')).json.data).toMatchObject([
      {
        answer: '198.51.100.25',
        firstSeenTimestamp: 1614556800000,
        lastSeenTimestamp: 1748736000000,
        times: 3102,
      },
    ]);
  });

  it("shows a private record to its customer's key, and not to the public", async () => {
    const path = '/pdns/query/intranet.example.com';
    expect((await customer.get(path)).lines).toMatchObject([
      { rdata: '192.0.2.200', time_first: 1700000000, time_last: 1710000000, count: 7 },
    ]);
    expect(await anonymous.get(path)).toMatchObject({ status: 200, text: '' });
  });

  it('lists response teams', async () => {
    expect((await anonymous.get('/global-irt/v1/teams?country=BE')).json).toMatchObject([
      { 'short-team-name': 'Example CSIRT', email: 'csirt@example.com' },
    ]);
  });

  it('has companies and the findings of their scans', async () => {
    const { companies } = (await operator.get('/ratings/v1/companies')).json;
    const { guid } = companies.find(({ name }: any) => name === 'Example Holdings');
    const findings = await operator.get(
      `/ratings/v1/companies/${guid}/findings?risk_vector=open_ports&assets.asset=198.51.100.25`,
    );
    expect(findings.json).toMatchObject({ count: 1, results: [{ first_seen: '2025-06-01' }] });
  });

  it('keeps its watch, its source and what that fetched', async () => {
    const recordsAt = async (path: string) => (await operator.get(path)).json.data.records;
    expect(await recordsAt('/v1/watches')).toMatchObject([{ target: '192.0.2.0/24' }]);
    expect(await recordsAt('/v1/sources')).toContainEqual(
      expect.objectContaining({ name: 'local', enabled: false, interval: 3600 }),
    );
    expect(await recordsAt('/v1/ip/198.51.100.77')).toMatchObject([
      { reputation: [{ name: 'local', current: true, first_seen: 1748736000 }] },
    ]);
  });

  if (release === '0.1.0') {
    it('gives its rows the source "earlier"', async () => {
      const { records } = (await anonymous.search('example.com')).json.data;
      expect(new Set(records.map(({ seen_by }: any) => seen_by.join()))).toEqual(new Set(['earlier']));
    });

    it('adds no count for a file that the release had imported', async () => {
      const before = (await operator.get('/v1/export?full')).text;
      const { id } = await operator.load(readFileSync('examples/passive-dns.ndjson'));
      expect((await operator.get('/v1/export')).lines).toContainEqual(
        expect.objectContaining({ count: 3102 }),
      );
      await operator.send('DELETE', `/v1/imports/${id}`);
      expect((await operator.get('/v1/export?full')).text).toBe(before);
    });

    it.each(['subdomains', 'enrichment', 'reputation'])(
      'refuses the statement that begins each of its writes to %s',
      async (schema) => {
        const write = `UPDATE ${schema}.journal_head SET position = position + 1, written_at = now()`;
        await expect(database.query(write)).rejects.toThrow('writers_are_newer_than_0_1_0');
      },
    );
  }

  // The current release's backup holds the sample. These come last, since some of them write.
  if (release === version) {
    describeWith('curl', ['curl', '--version'])('the examples', () => {
      it.each(Object.entries(EXAMPLES))('in %s work as printed', async (page, expected) => {
        const results = [];
        for (const line of examplesIn(page)) results.push([line, await outputOf(line, stack)]);
        expect(results).toEqual(expected.map((parts) => parts.map((part) => expect.stringContaining(part))));
      });
    });
  }
});
