import { apiOf } from '#test/api';
import { startStack, type TestStack } from '#test/in-process';

const [Y2020, Y2021, Y2022, Y2023] = [1577836800, 1609459200, 1640995200, 1672531200];
const MANY = 12_000;
const NOTHING = {
  observations: 0,
  names: 0,
  certificate_names: 0,
  routes: 0,
  allocations: 0,
  provider_ranges: 0,
  listings: 0,
};
const OLD = { ...NOTHING, observations: MANY + 1, names: 1, certificate_names: 1, routes: 1, listings: 1 };

const cof = (rrname: string, time_last: number, count = 5) =>
  JSON.stringify({ rrname, rrtype: 'A', rdata: ['192.0.2.1'], time_first: Y2020, time_last, count });
const MIXED = [
  cof('old.example.com', Y2022 - 1),
  cof('edge.example.com', Y2022),
  cof('new.example.com', Y2023),
].join('\n');
const OLD_FEED = '192.0.2.1\n192.0.2.2\n';
const feodo = (...addresses: string[]) =>
  JSON.stringify(
    addresses.map((ip_address) => ({
      ip_address,
      port: 443,
      status: 'online',
      first_seen: '2019-06-01 00:00:00',
      last_online: null,
      malware: 'Example',
    })),
  );

let stack: TestStack;
let api: ReturnType<typeof apiOf>;

async function prune(...flags: string[]) {
  const { code, stdout, stderr } = await stack.recon(['prune', '--before', '2022-01-01', '--json', ...flags]);
  expect([code, stderr]).toEqual([0, '']);
  return JSON.parse(stdout).counts;
}

const address = async (query: string) => (await api.get(`/v1/ip/${query}`)).json.data.records[0];
const in2020 = async (one: string) => (await api.get(`/v1/ip/${one}?at=${Y2020}`)).text;
const counts = async () =>
  Object.fromEntries(
    (await api.get('/pdns/query/192.0.2.1')).lines.map(({ rrname, count }) => [rrname, count]),
  );
const column = async (sql: string) => (await stack.database.query(sql)).map((row) => Object.values(row)[0]);

beforeAll(async () => {
  stack = await startStack();
  api = apiOf(stack);
  await api.load(MIXED);
  await api.load(Array.from({ length: MANY }, (_, n) => cof(`h${n}.example.org`, Y2021)).join('\n'));
  await api.load(cof('private.example.com', Y2021), 'customer=acme');
  await api.load('bare.example.net\n', `at=${Y2020}`);
  await api.load('fresh.example.net\n', `at=${Y2023}`);
  const certificate = (name_value: string, not_after: string) => ({
    id: 1,
    issuer_name: 'CN=Example CA',
    name_value,
    entry_timestamp: '2020-01-01T00:00:00',
    not_before: '2020-01-01T00:00:00',
    not_after,
  });
  await api.load(
    JSON.stringify([
      certificate('fresh.example.net', '2020-04-01T00:00:00'),
      certificate('fresh.example.net', '2022-04-01T00:00:00'),
    ]),
  );
  await api.load('192.0.2.0\t24\t64500\n198.51.100.0\t24\t64501\n', `format=pfx2as&at=${Y2020}`);
  await api.load('192.0.2.0\t24\t64500\n', `format=pfx2as&at=${Y2021}`);
  await api.load(OLD_FEED, `feed=plain&at=${Y2020}`);
  await api.load('192.0.2.1\n', `feed=plain&at=${Y2021}`);
  await api.load(feodo('203.0.113.1', '203.0.113.2'), `at=${Y2020}`);
  await api.load(feodo('203.0.113.2'), `at=${Y2021}`);
  await api.load(feodo('203.0.113.1', '203.0.113.2'), `at=${Y2023}`);
});

afterAll(() => stack?.stop());

it('refuses a time that is missing, in the future or has no unit', async () => {
  for (const flags of [[], ['--before', '2100-01-01'], ['--older-than', '30']]) {
    expect((await stack.recon(['prune', ...flags])).code).toBe(2);
  }
  for (const query of ['', '?before=2100-01-01', '?before=2022-01-01&dryrun']) {
    expect(await api.post(`/v1/prune${query}`)).toMatchObject({ status: 400 });
  }
});

it("needs an admin, and holds a customer's admin to that customer's records", async () => {
  const path = '/v1/prune?before=2022-01-01';
  expect((await api.post(path, await api.createKey({ role: 'writer' }))).status).toBe(403);
  const { key } = await api.createKey({ role: 'admin', customer: 'acme' });
  expect((await api.post(`${path}&customer=other`, { key })).status).toBe(403);
  const [record] = (await api.post(path, { key })).json.data.records;
  expect(record.counts).toEqual({ observations: 1, names: 0, certificate_names: 0 });
});

it('counts in a dry run what it then removes, and keeps what is current as it was', async () => {
  const current = () =>
    Promise.all(['192.0.2.1', '203.0.113.1'].map(async (one) => (await address(one)).reputation));
  const before = await current();
  expect(before.map((listings) => listings.length)).toEqual([1, 1]);
  expect(await in2020('192.0.2.2')).toContain('plain');
  expect(await in2020('198.51.100.1')).toContain('64501');

  expect(await prune('--dry-run')).toEqual(OLD);
  expect(await prune()).toEqual(OLD);
  expect(await prune()).toEqual(NOTHING);

  expect(await counts()).toEqual({ 'edge.example.com': 5, 'new.example.com': 5 });
  expect(await column('SELECT DISTINCT name_key FROM subdomains.names')).toEqual(['net.example.fresh.']);
  expect(await column('SELECT not_after FROM subdomains.certificate_names')).toEqual(['1648771200']);
  expect(await in2020('192.0.2.2')).not.toContain('plain');
  expect(await in2020('198.51.100.1')).not.toContain('64501');
  expect(await in2020('192.0.2.1')).toContain('64500');
  expect(await current()).toEqual(before);
});

it('brings pruned records back when their file is imported again, and counts the others once', async () => {
  await api.load(MIXED);
  expect(await counts()).toEqual({ 'old.example.com': 5, 'edge.example.com': 5, 'new.example.com': 5 });
  await api.load(OLD_FEED, `feed=plain&at=${Y2020}`);
  expect(
    await column(`SELECT entries FROM reputation.snapshot JOIN reputation.series ON id = series
                  WHERE source = 'plain' AND family = 4 ORDER BY at`),
  ).toEqual([2, 1]);
});

it('prints a table, and takes a span', async () => {
  const { stdout } = await stack.recon(['prune', '--older-than', '1d', '--dry-run']);
  expect(stdout).toMatch(/^KIND +WOULD BE REMOVED\nobservations +3\n/);
});
