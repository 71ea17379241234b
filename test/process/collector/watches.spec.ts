import { createHmac } from 'node:crypto';
import pg from 'pg';
import { addressVariableOf, SERVICES } from '#runtime';
import { type Api, apiOf, cof } from '#test/api';
import { createDatabase } from '#test/database';
import { startDnsServer, type TestDnsServer } from '#test/dns-server';
import { startHttpServer, type TestHttpServer } from '#test/http-server';
import { startService, type TestService } from '#test/processes';
import { startStack, type TestStack } from '#test/in-process';
import { eventually } from '#test/waiting';

let database: Awaited<ReturnType<typeof createDatabase>>;
let sql: pg.Pool;
let dns: TestDnsServer;
let crtsh: TestHttpServer;
let receiver: TestHttpServer;
let stack: TestStack;
let secondCollector: TestService;
let api: Api;

async function start() {
  const variables = {
    DATABASE_URL: database.url,
    RECON_DNS_SERVERS: dns.address,
    RECON_CRTSH_URL: crtsh.url,
    RECON_ALLOW_PRIVATE_URLS: 'true',
  };
  stack = await startStack({ variables });
  const addresses = SERVICES.map((service) => [addressVariableOf(service), stack.grpcAddress(service)]);
  secondCollector = await startService('collector', { ...variables, ...Object.fromEntries(addresses) });
  api = apiOf(stack);
}

const stop = () => Promise.all([secondCollector?.stop('SIGKILL'), stack?.stop()]);

beforeAll(async () => {
  database = await createDatabase();
  dns = await startDnsServer();
  crtsh = await startHttpServer((_, reply) => reply.end('[]'));
  receiver = await startHttpServer();
  sql = new pg.Pool({ connectionString: database.url, max: 1, idleTimeoutMillis: 0 });
  await start();
});

afterAll(async () => {
  await stop();
  dns.stop();
  await Promise.all([crtsh.stop(), receiver.stop(), sql.end()]);
  await database.drop();
});

const now = () => Math.floor(Date.now() / 1000);
const records = async (path: string, key?: string) => (await api.get(path, { key })).json.data.records;
const list = (feed: string, at: number, ...entries: string[]) =>
  api.load(entries.join('\n'), `format=addresses&feed=${feed}&at=${at}`);

/** Makes a watch, and waits for its first run. */
async function watch(target: string, key?: string, fields = {}) {
  const reply = await api.post('/v1/watches', { key, body: { target, ...fields } });
  expect(reply.status).toBe(201);
  const [made] = reply.json.data.records;
  await eventually(async () =>
    expect((await records(`/v1/watches/${made.id}`))[0].last_run_at).not.toBeNull(),
  );
  return made;
}

/** A watch's events in brief, once every watch has reached the end of both journals. */
async function eventsOf({ id }: { id: string }) {
  await eventually(async () => {
    const behind = await sql.query(
      `SELECT target FROM collector.watches, subdomains.journal_head n, reputation.journal_head l
       WHERE names_position <> n.position OR listings_position <> l.position`,
    );
    expect(behind.rows).toEqual([]);
  });
  return (await records(`/v1/watches/${id}/events`)).map((event: any) =>
    [
      event.type,
      event.names,
      event.addresses,
      event.previous.map((old: string) => `was ${old}`),
      event.feed ?? [],
      event.prefix ?? [],
    ]
      .flat()
      .join(' '),
  );
}

it('raises each change to a domain once, and nothing for its baseline or for late history', async () => {
  await api.load(cof('www.one.example A 192.0.2.1', 'mail.one.example A 192.0.2.2'));
  await list('one', 2000, '192.0.2.2');
  const made = await watch('One.Example.');
  await api.load(cof('www.one.example A 192.0.2.9 1600000000', 'a.notone.example A 192.0.2.1'));
  await list('one', 1000, '192.0.2.1');
  expect(await eventsOf(made)).toEqual([]);

  await api.load(cof('www.one.example A 192.0.2.3 1700000100', 'x.one.example A 192.0.2.4'));
  expect(await eventsOf(made)).toHaveLength(2);
  await list('one', 3000, '192.0.2.2/31', '192.0.2.1');
  expect(await eventsOf(made)).toEqual([
    'changed_address www.one.example 192.0.2.3 was 192.0.2.1',
    'new_subdomain x.one.example 192.0.2.4',
    'new_listing www.one.example 192.0.2.3 one 192.0.2.2/31',
  ]);
});

it('reports the names and listings in a network, and an address that is listed again', async () => {
  await api.load(cof('old.two.example A 198.51.100.1'));
  await list('two', 1000, '198.51.100.1');
  const made = await watch('198.51.100.0/25');
  await api.load(cof('new.two.example A 198.51.100.2', 'outside.two.example A 198.51.100.200'));
  await eventsOf(made);
  await list('two', 2000, '198.51.100.8/29', '198.51.100.201');
  await list('two', 3000, '198.51.100.1');
  expect(await eventsOf(made)).toEqual([
    'new_name new.two.example 198.51.100.2',
    'new_listing two 198.51.100.8/29',
    'new_listing two 198.51.100.1/32',
  ]);

  const page = (await api.get(`/v1/watches/${made.id}/events?limit=2`)).json;
  const rest = (await api.get(`/v1/watches/${made.id}/events?cursor=${page['_meta'].next_cursor}`)).json;
  expect(page.data.records).toHaveLength(2);
  expect(rest).toMatchObject({
    _meta: { next_cursor: null },
    data: { records: [{ prefix: '198.51.100.1/32' }] },
  });
});

it('discovers again and resolves known names when a run is due', async () => {
  dns.zone['www.three.example'] = ['A 192.0.2.30'];
  await api.load(cof('www.three.example A 192.0.2.30'));
  const made = await watch('three.example', undefined, { interval: '1h' });
  const [ran] = await records(`/v1/watches/${made.id}`);
  expect(ran).toMatchObject({ last_error: null, next_run_at: ran.last_run_at + 3600 });

  dns.zone['www.three.example'] = ['A 192.0.2.31'];
  const found = { id: 1, name_value: 'vpn.three.example', entry_timestamp: '2024-01-01T00:00:00' };
  crtsh.handle = ({ url }, reply) => reply.end(JSON.stringify(url.includes('three') ? [found] : []));
  expect((await api.post(`/v1/watches/${made.id}/run`)).status).toBe(202);
  await eventually(async () =>
    expect((await eventsOf(made)).toSorted()).toEqual([
      'changed_address www.three.example 192.0.2.31 was 192.0.2.30',
      'new_subdomain vpn.three.example',
    ]),
  );
});

it('keeps amber records, watches and events to their owners', async () => {
  const [acme, colleague, rival, loner, stranger] = await Promise.all(
    ['acme', 'acme', 'rival', undefined, undefined].map(
      async (customer) => (await api.createKey({ role: 'writer', customer })).key,
    ),
  );
  const [own, ownNetwork, ...others] = await Promise.all([
    watch('four.example', acme),
    watch('2001:db8:4::/48', acme),
    ...[rival, loner].flatMap((key) => [watch('four.example', key), watch('2001:db8:4::/48', key)]),
  ]);
  await api.load(cof('secret.four.example AAAA 2001:db8:4::1'), 'tlp=amber', { key: acme });
  // A public name has every domain watch compared with the store.
  await api.load(cof('www.four.example A 192.0.2.40'));
  const open = 'new_subdomain www.four.example 192.0.2.40';
  expect(await eventsOf(own)).toEqual(['new_subdomain secret.four.example 2001:db8:4::1', open]);
  expect(await eventsOf(ownNetwork)).toEqual(['new_name secret.four.example 2001:db8:4::1']);
  expect(await Promise.all(others.map(eventsOf))).toEqual([[open], [], [open], []]);

  const seen = async (key: string) => [
    (await records('/v1/watches', key)).length,
    (await records('/v1/events', key)).length,
  ];
  expect(await Promise.all([colleague, rival, loner, stranger].map(seen))).toEqual([
    [2, 3],
    [2, 1],
    [2, 1],
    [0, 0],
  ]);
  for (const [method, end] of [
    ['GET', ''],
    ['GET', '/events'],
    ['POST', '/run'],
    ['DELETE', ''],
  ] as const) {
    expect((await api.send(method, `/v1/watches/${own.id}${end}`, { key: rival })).status).toBe(404);
  }
  const hooked = await api.post('/v1/watches', {
    key: acme,
    body: { target: 'four.example', webhook: receiver.url },
  });
  expect(hooked.status).toBe(403);
});

it('misses nothing when the journals have been pruned past its cursors', async () => {
  await api.load(cof('www.five.example A 203.0.113.1'));
  await list('five', 1000, '203.0.113.9');
  const [domain, network] = await Promise.all([watch('five.example'), watch('203.0.113.0/24')]);
  await sql.query('BEGIN; LOCK collector.watches');
  await api.load(cof('new.five.example A 203.0.113.2'));
  await list('five', now() + 10, '203.0.113.9', '203.0.113.7');
  await list('five', now() + 20, '203.0.113.9', '203.0.113.1');
  await sql.query('DELETE FROM subdomains.journal; DELETE FROM reputation.journal; COMMIT');
  expect((await eventsOf(domain)).toSorted()).toEqual([
    'new_listing www.five.example 203.0.113.1 five 203.0.113.1/32',
    'new_subdomain new.five.example 203.0.113.2',
  ]);
  expect((await eventsOf(network)).toSorted()).toEqual([
    'new_listing five 203.0.113.1/32',
    'new_listing five 203.0.113.7/32',
    'new_name new.five.example 203.0.113.2',
  ]);
});

it.each([
  [{ target: 'not a name' }, 'not a domain name'],
  [{ target: '192.0.2.0/33' }, 'not a prefix'],
  [{ target: 'six.example', interval: '5s' }, 'from a minute'],
  [{ target: 'six.example', webhook: 'ftp://127.0.0.1/' }, 'not an http or https URL'],
])('refuses %j', async (body, complaint) => {
  expect(await api.post('/v1/watches', { body })).toMatchObject({
    status: 400,
    text: expect.stringContaining(complaint),
  });
});

it('signs webhooks and retries them across a restart, all by command', async () => {
  receiver.handle = (_, reply) => reply.writeHead(503).end();
  const added = await stack.recon([
    'watch',
    'add',
    'seven.example',
    '--webhook',
    `${receiver.url}/in?token=t`,
    '--json',
  ]);
  const { id, secret } = JSON.parse(added.stdout);
  const deliveries = async () =>
    (await records(`/v1/watches/${id}/events`)).map((event: any) => event.delivery);
  await api.load(cof('www.seven.example A 192.0.2.70'));
  await eventually(async () =>
    expect(await deliveries()).toMatchObject([
      { state: 'pending', last_error: expect.stringContaining('503') },
    ]),
  );

  await stop();
  receiver.handle = (_, reply) => reply.writeHead(204).end();
  await start();
  await eventually(async () =>
    expect(await deliveries()).toMatchObject([{ state: 'delivered', last_error: null }]),
  );
  const { url, headers, body } = receiver.requests.at(-1)!;
  const signed = [headers['webhook-id'], headers['webhook-timestamp'], body].join('.');
  const key = Buffer.from(secret.replace(/^whsec_/, ''), 'base64');
  expect(headers['webhook-signature']).toBe(
    `v1,${createHmac('sha256', key).update(signed).digest('base64')}`,
  );
  expect(url).toBe('/in?token=t');
  expect(JSON.parse(body)).toMatchObject({
    type: 'new_subdomain',
    data: { watch_id: id, names: ['www.seven.example'] },
  });
  expect(new Set(receiver.requests.map((request) => request.headers['webhook-id'])).size).toBe(1);

  expect((await stack.recon(['watch', 'events', id])).stdout).toMatch(
    /new_subdomain +www.seven.example +192.0.2.70 +delivered\n$/,
  );
  const { stdout } = await stack.recon(['watch', 'list', '--json']);
  expect(stdout).toContain(id);
  expect(stdout).not.toMatch(/whsec_|token/);
  expect((await stack.recon(['watch', 'remove', id])).code).toBe(0);
  expect((await api.get(`/v1/watches/${id}`)).status).toBe(404);
});
