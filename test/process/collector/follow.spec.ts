import { appendFileSync, copyFileSync, renameSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import iconv from 'iconv-lite';
import { type Api, apiOf } from '#test/api';
import { recon, spawnRecon, temporaryFolder } from '#test/cli';
import { createDatabase, type TestDatabase } from '#test/database';
import {
  startService,
  type TestService,
  watch,
  type Watched,
  startGateway,
  type TestGateway,
} from '#test/processes';
import { ADMIN_KEY } from '#test/environment';
import { eventually } from '#test/waiting';

let database: TestDatabase, gateway: TestGateway, api: Api;
let services: Record<string, TestService>;
const followers: Watched[] = [];
const folder = temporaryFolder();

beforeAll(async () => {
  database = await createDatabase();
  const variables = { DATABASE_URL: database.url, RECON_ADMIN_KEY: ADMIN_KEY };
  const [subdomains, ratelimit] = await Promise.all([
    startService('subdomains', variables),
    startService('ratelimit', variables),
  ]);
  const collector = await startService('collector', {
    ...variables,
    RECON_SUBDOMAINS_ADDRESS: subdomains.address,
  });
  services = { subdomains, ratelimit, collector };
  gateway = await startGateway(services);
  api = apiOf(gateway);
});

afterEach(() => Promise.all(followers.splice(0).map((follower) => follower.stop('SIGKILL'))));

afterAll(async () => {
  await Promise.all([gateway, ...Object.values(services)].map((process) => process.stop()));
  await database.drop();
  rmSync(folder, { recursive: true });
});

const HEADER = '#separator \\x09\n#fields\tts\tquery\tqtype_name\tanswers\n';
const row = (host: string) => `1700000000.5\t${host}.example.com\tA\t192.0.2.1\n`;
const launch = () => ({ variables: { RECON_URL: gateway.url, RECON_API_KEY: ADMIN_KEY } });

function follow(file: string, ...flags: string[]) {
  followers.push(watch(spawnRecon(['import', '--follow', file, ...flags], launch())));
  return followers.at(-1)!;
}

async function countOf(host: string) {
  const { lines } = await api.get(`/pdns/query/${host}.example.com`);
  return lines.reduce((sum, { count }) => sum + count, 0);
}

const reaches = (host: string, count: number) =>
  eventually(async () => expect(await countOf(host)).toBe(count), 30_000);

it('follows a Zeek log through half a line, a rename and a copy-truncate, and ends at Ctrl-C', async () => {
  const file = `${folder}/dns.log`;
  writeFileSync(file, HEADER + row('a') + row('a').slice(0, 20));
  const follower = follow(file);
  await reaches('a', 1);
  appendFileSync(file, `${row('a').slice(20)}nonsense\n`);
  await reaches('a', 2);

  follower.signal('SIGSTOP');
  renameSync(file, `${file}.1`);
  appendFileSync(`${file}.1`, row('a'));
  writeFileSync(file, HEADER + row('a'));
  follower.signal('SIGCONT');
  await reaches('a', 4);

  follower.signal('SIGSTOP');
  appendFileSync(file, row('a'));
  renameSync(`${file}.1`, `${file}.2`);
  copyFileSync(file, `${file}.1`);
  truncateSync(file);
  appendFileSync(file, row('b').repeat(9));
  follower.signal('SIGCONT');
  await reaches('b', 9);

  expect(await follower.stop('SIGINT')).toBe(0);
  expect(await countOf('a')).toBe(5);
  expect(follower.output()).toMatch(/line 5: "nonsense"[^]*14 records accepted, 2 new, 1 skipped/);
});

it('resumes after a kill, through the rotations that it missed, and waits out the gateway', async () => {
  const file = `${folder}/hosts.csv`;
  const [header, line] = ['ip,hostname,count\n', '192.0.2.1,c.example.com,1\n'];
  writeFileSync(file, header + line);
  const first = follow(file);
  await reaches('c', 1);
  await first.stop('SIGKILL');
  appendFileSync(file, line);
  renameSync(file, `${file}.2`);
  await gateway.stop();
  writeFileSync(`${file}.1`, header + line);
  writeFileSync(file, header + line);

  const second = follow(file);
  await eventually(() => expect(second.output()).toContain('waiting'));
  gateway = await startGateway(services, { RECON_PORT: new URL(gateway.url).port });
  await reaches('c', 4);
  appendFileSync(file, `${'x'.repeat(2 ** 20 + 5)}\n192.0.2.1,d.example.com,1\n`);
  await reaches('d', 1);
  expect(await countOf('c')).toBe(4);
  expect(second.output()).toContain('line 3: skipped, since it is longer');
});

it('keeps a cursor for each customer, and refuses a stretch that comes again', async () => {
  const { key } = await api.createKey({ role: 'writer', customer: 'acme' });
  const append = (call = {}) => api.post('/v1/streams/log?to=1', { body: HEADER + row('e'), ...call });
  expect((await append()).json.data.records).toMatchObject([{ format: 'zeek', accepted: 1 }]);
  expect((await api.get('/v1/streams/log', { key })).json.data.records).toEqual([{ cursor: '' }]);
  expect((await api.get('/v1/streams/log?customer=other', { key })).status).toBe(403);
  expect((await append({ key })).status).toBe(200);
  expect((await append({ key })).status).toBe(409);
  expect((await api.get('/v1/streams/log', { key: '' })).status).toBe(401);
});

it('refuses a format that is not a log', async () => {
  writeFileSync(`${folder}/zone`, '$ORIGIN example.com.\nwww 60 IN A 192.0.2.1\n');
  expect(await recon(['import', '--follow', `${folder}/zone`], launch())).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('zone cannot be followed'),
  });
});

it('follows a log with the encoding and the order of dates that it was given', async () => {
  const file = `${folder}/legacy.csv`;
  writeFileSync(
    file,
    iconv.encode('host;ip;first seen\nпример.example.com;192.0.2.1;03/04/2024\n', 'windows-1251'),
  );
  follow(file, '--encoding', 'windows-1251', '--dates', 'dmy');
  await reaches('xn--e1afmkfd', 1);
  const { lines } = await api.get('/pdns/query/xn--e1afmkfd.example.com');
  expect(lines).toMatchObject([{ time_first: Date.parse('2024-04-03') / 1000 }]);
});
