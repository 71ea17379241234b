import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { SourcesServiceService } from '#contracts/collector/v1/sources';
import { type Api, apiOf } from '#test/api';
import { startHttpServer, type TestHttpServer } from '#test/http-server';
import { freePorts } from '#test/ports';
import { startService, type TestService } from '#test/processes';
import { startStack, type TestStack } from '#test/in-process';
import { eventually, unhurried } from '#test/waiting';

const MODIFIED = 'Fri, 01 Mar 2024 00:00:00 GMT';
const MAX_BYTES = 100_000;

const handlers = new Map<string, TestHttpServer['handle']>();
let server: TestHttpServer;
let stack: TestStack;
let api: Api;
let variables: Record<string, string>;

beforeAll(async () => {
  server = await startHttpServer((request, reply) => {
    const handle = handlers.get(request.url.split(/[/?]/)[1]!);
    return handle ? handle(request, reply) : reply.writeHead(404).end();
  });
  variables = {
    RECON_ALLOW_PRIVATE_URLS: 'true',
    RECON_SOURCES_MIRROR: `${server.url}/mirror`,
    RECON_SOURCE_TIMEOUT_MS: '5000',
    RECON_SOURCE_MAX_BYTES: `${MAX_BYTES}`,
    RECON_LOG_LEVEL: 'debug',
  };
  stack = await startStack({ variables });
  api = apiOf(stack);
});

afterAll(async () => {
  await stack?.stop();
  await server.stop();
});

const requestsFor = (name: string) => server.requests.filter(({ url }) => url.split(/[/?]/)[1] === name);
const list = async (): Promise<any[]> => (await api.get('/v1/sources')).json.data.records;
const stateOf = async (name: string) => (await list()).find((source) => source.name === name);
const run = async (name: string) => (await api.post(`/v1/sources/${name}/run`)).json.data.records[0];
const serve = (name: string, body: string | Buffer, headers = {}, status = 200) =>
  handlers.set(name, (_, reply) => reply.writeHead(status, headers).end(body));

async function held(name: string) {
  const services = (await api.get('/v1/status')).json.data.records;
  return services
    .find((service: any) => service.name === 'reputation')
    .sources.find((feed: any) => feed.name === name);
}

const firstRunOf = (name: string) =>
  eventually(async () => {
    const state = await stateOf(name);
    expect(state.last_success_at ?? state.last_error_at).not.toBeNull();
    return state;
  });

async function add(name: string, fields: object = { feed: name }) {
  const reply = await api.post('/v1/sources', { body: { name, url: `${server.url}/${name}`, ...fields } });
  expect(reply.status).toBe(201);
  return firstRunOf(name);
}

describe('the catalogue', () => {
  it('lists every source with its terms, disabled, and fetches nothing unasked', async () => {
    const sources = await list();
    expect(sources.map(({ name }) => name)).toEqual(
      expect.arrayContaining([
        'firehol-level1',
        'spamhaus-drop',
        'dshield',
        'feodo',
        'tor-exits',
        'arin',
        'iptoasn',
        'aws',
      ]),
    );
    for (const source of sources) {
      expect(source).toMatchObject({
        enabled: false,
        terms: expect.any(String),
        url: `${server.url}/mirror/${source.name}`,
      });
      expect(source.interval).toBeGreaterThanOrEqual(3600);
    }
    expect(server.requests).toEqual([]);
  });

  it('enables none of several sources if one is unknown', async () => {
    const reply = await api.post('/v1/sources/enable', { body: { names: ['aws', 'no-such-list'] } });
    expect(reply.json.error.error_reason).toContain('no-such-list');
    expect((await stateOf('aws')).enabled).toBe(false);
  });

  it('fetches each recommended source once, and no other', async () => {
    const table = gzipSync('198.51.100.0\t198.51.100.255\t64500\tUS\tEXAMPLE\n');
    handlers.set('mirror', ({ url }, reply) =>
      url.endsWith('iptoasn') ? reply.end(table) : reply.writeHead(404).end(),
    );
    expect((await stack.recon(['sources', 'enable', '--recommended'])).code).toBe(0);
    const names = (await list()).filter(({ recommended }) => recommended).map(({ name }) => name);
    for (const name of names) await firstRunOf(name);
    expect(
      requestsFor('mirror')
        .map(({ url }) => url)
        .sort(),
    ).toEqual(names.map((name) => `/mirror/${name}`));
    expect(names).not.toContain('first-teams');
    expect(await stateOf('iptoasn')).toMatchObject({ last_error: null, failures: 0 });
    expect((await stack.recon(['sources', 'disable', ...names])).code).toBe(0);
    expect((await list()).filter((source) => source.enabled || source.next_run_at)).toEqual([]);
  });

  it('takes another URL for a built-in source, until it is removed', async () => {
    serve('elsewhere', '{"result":{"ipv4_cidrs":["203.0.113.0/24"]}}');
    await api.post('/v1/sources/enable', { body: { names: ['cloudflare'], url: `${server.url}/elsewhere` } });
    await eventually(async () => expect((await stateOf('cloudflare')).last_success_at).not.toBeNull());
    expect((await stack.recon(['sources', 'remove', 'cloudflare'])).code).toBe(0);
    expect(await stateOf('cloudflare')).toMatchObject({
      enabled: false,
      url: `${server.url}/mirror/cloudflare`,
    });
  });
});

describe('a source of the operator', () => {
  it('is dated by Last-Modified, and imports nothing on a 304', async () => {
    serve('mine', '192.0.2.1\n192.0.2.2\n', { etag: '"one"', 'last-modified': MODIFIED });
    await stack.recon(['sources', 'add', 'mine', `${server.url}/mine`, '--feed', 'mine', '--interval', '2h']);
    const state = await firstRunOf('mine');
    expect(state.next_run_at - state.last_success_at).toBe(7200);
    expect(await held('mine')).toEqual({ name: 'mine', entries: 2, as_of: Date.parse(MODIFIED) / 1000 });

    serve('mine', '', {}, 304);
    expect(await stack.recon(['sources', 'run', 'mine'])).toMatchObject({
      code: 0,
      stdout: 'mine: unchanged\n',
    });
    expect(requestsFor('mine')[1]!.headers).toMatchObject({
      'if-none-match': '"one"',
      'if-modified-since': MODIFIED,
    });
  });

  const bad = { etag: '"bad"' };
  it.each<[string, TestHttpServer['handle'], string]>([
    ['an error page', (_, reply) => reply.writeHead(200, bad).end('<html>Sorry</html>'), 'HTML page'],
    ['an empty file', (_, reply) => reply.writeHead(200, bad).end(), 'empty'],
    ['a part', (_, reply) => reply.writeHead(206, bad).end('192.0.2.1\n'), 'HTTP 206'],
    [
      'a broken download',
      (_, reply) => reply.writeHead(200, bad).write('192.0.2.1\n', () => reply.destroy()),
      'closed',
    ],
    [
      'a huge file',
      (_, reply) => reply.writeHead(200, bad).end('192.0.2.1\n'.repeat(MAX_BYTES)),
      'larger than',
    ],
    [
      'a stalled download',
      (_, reply) => reply.writeHead(200, bad).write('192.0.2.1\n'),
      'no whole answer in 5 s',
    ],
  ])('delists nobody and keeps no validator after %s', async (_, handle, reason) => {
    handlers.set('mine', handle);
    expect(await run('mine')).toMatchObject({ outcome: 'failed', error: expect.stringContaining(reason) });
    expect(requestsFor('mine').at(-1)!.headers['if-none-match']).toBe('"one"');
    expect((await held('mine')).entries).toBe(2);
  });

  it('fails the command, shows the error in the status, and recovers', async () => {
    serve('mine', '', {}, 502);
    expect(await stack.recon(['sources', 'run', 'mine'])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('HTTP 502'),
    });
    expect((await stack.recon(['status'])).stdout).toMatch(/mine +enabled +20\S+.* 20\S+.*answered HTTP 502/);

    serve('mine', '192.0.2.1\n', { 'last-modified': 'Fri, 01 Jan 2100 00:00:00 GMT' });
    const { stdout } = await stack.recon(['sources', 'run', 'mine', '--json']);
    expect(JSON.parse(stdout)).toMatchObject({ name: 'mine', outcome: 'imported', accepted: 1, retired: 1 });
    expect((await held('mine')).as_of).toBeLessThanOrEqual(Date.now() / 1000);
    expect((await stateOf('mine')).failures).toBe(0);
  });

  it('honours Retry-After, even when it is run or enabled again', async () => {
    serve('busy', '', { 'retry-after': '7200' }, 429);
    const state = await add('busy', { interval: 1 });
    expect(state.next_run_at - state.last_error_at).toBe(7200);
    expect((await api.post('/v1/sources/busy/run')).status).toBe(409);
    for (const step of ['disable', 'enable'])
      await api.post(`/v1/sources/${step}`, { body: { names: ['busy'] } });
    expect((await stateOf('busy')).next_run_at).toBe(state.next_run_at);
    expect(requestsFor('busy')).toHaveLength(1);
  });

  it('sends the credentials of a URL, and never shows or logs them', async () => {
    const url = `${server.url.replace('//', '//user:hunter2@')}/private?key=hunter2`;
    const shown: unknown[] = [
      await stack.recon(['sources', 'add', 'private', url]),
      await firstRunOf('private'),
    ];
    shown.push(await stack.recon(['import', url, url.replace('http', 'ftp'), '--json']));
    shown.push(
      await api.post('/v1/sources', { body: { name: url, url: 'private' } }),
      await api.get('/v1/status'),
    );
    expect(requestsFor('private')[0]).toMatchObject({
      url: '/private?key=hunter2',
      headers: { authorization: `Basic ${btoa('user:hunter2')}` },
    });
    expect(stack.output()).toContain('the source private failed');
    expect(JSON.stringify(shown.map((item: any) => item.text ?? item)) + stack.output()).not.toContain(
      'hunter2',
    );
  });

  it('follows a CT log', async () => {
    handlers.set('log', ({ url }, reply) =>
      url.endsWith('get-sth') ? reply.end('{"tree_size":0}') : reply.writeHead(404).end(),
    );
    await stack.recon(['sources', 'add', 'log', `${server.url}/log`, '--ct', '--from-start']);
    expect(await firstRunOf('log')).toMatchObject({ kind: 'ct', interval: 60, last_error: null });
    expect(await run('log')).toMatchObject({ outcome: 'imported', added: 0, behind: false });
  });

  it.each([
    [{ name: 'aws' }, 409, 'already a source'],
    [{ name: 'mine' }, 409, 'already a source'],
    [{ format: 'nonsense' }, 400, 'is not a format'],
    [{ interval: 0 }, 400, 'interval'],
    [{ watched_only: true }, 400, 'needs ct'],
    [{ ct: true, customer: 'acme' }, 400, 'a CT log takes none'],
  ])('is refused with %j', async (fields, status, reason) => {
    const reply = await api.post('/v1/sources', { body: { name: 'other', url: server.url, ...fields } });
    expect([reply.status, reply.json.error.error_reason]).toEqual([status, expect.stringContaining(reason)]);
  });
});

it('imports a URL once', async () => {
  serve('once', 'www.example.com\n');
  const { code, stdout } = await stack.recon(['import', `${server.url}/once`, '--json']);
  expect([code, JSON.parse(stdout)]).toMatchObject([
    0,
    { file: `${server.url}/once`, format: 'names', added: 1 },
  ]);
});

it.each([{ role: 'writer' }, { role: 'admin', customer: 'acme' }])(
  'is closed to the key %j',
  async (fields) => {
    const { key } = await api.createKey(fields);
    const routes = [
      'GET sources',
      'POST sources',
      'POST sources/enable',
      'POST sources/disable',
      'POST sources/mine/run',
      'DELETE sources/mine',
      'POST imports/url',
    ];
    for (const [method, path] of routes.map((route) => route.split(' '))) {
      expect([path, (await api.send(method!, `/v1/${path}`, { key })).status]).toEqual([path, 403]);
    }
  },
);

describe('with a second collector', () => {
  let second: TestService;
  let metricsPort: number;
  const startSecond = async (more = {}) => {
    metricsPort = await freePorts();
    second = await startService('collector', {
      ...variables,
      DATABASE_URL: stack.database.url,
      RECON_REPUTATION_ADDRESS: stack.grpcAddress('reputation'),
      RECON_METRICS_PORT: `${metricsPort}`,
      ...more,
    });
  };
  const metrics = async () => (await fetch(`http://127.0.0.1:${metricsPort}/metrics`)).text();
  afterEach(() => second.stop());

  /** More sources than one collector takes on, whose replies wait until all are being fetched. */
  function crowd(prefix: string, whenAllOpen = (): unknown => undefined) {
    const names = ['a', 'b', 'c', 'd', 'e', 'f'].map((letter) => `${prefix}-${letter}`);
    const open = Promise.withResolvers<void>();
    const released = open.promise.then(whenAllOpen);
    for (const name of names) {
      handlers.set(name, async (_, reply) => {
        if (names.every((each) => requestsFor(each).length > 0)) open.resolve();
        await released;
        reply.end('192.0.2.9\n');
      });
    }
    return names;
  }

  it('makes again the runs that died with it', async () => {
    await startSecond();
    const names = crowd('orphan', () => second.stop('SIGKILL'));
    const states = await Promise.all(names.map((name) => add(name)));
    expect(states.map((state) => state.last_error)).toEqual(names.map(() => null));
    expect(new Set(names.map((name) => requestsFor(name).length))).toEqual(new Set([1, 2]));
  });

  it('shares the runs, makes each once, and measures their freshness', async () => {
    await startSecond();
    const names = crowd('shared');
    const states = await Promise.all(names.map((name) => add(name)));
    expect(states.map((state) => state.last_error)).toEqual(names.map(() => null));
    expect((await run('shared-a')).outcome).toBe('imported');
    expect(names.map((name) => requestsFor(name).length)).toEqual([2, 1, 1, 1, 1, 1]);
    expect(await metrics()).toMatch(/^recon_source_runs_total{source="shared-.",outcome="imported"} \d/m);
    expect(await metrics()).toContain(
      `recon_source_last_success_timestamp_seconds{source="shared-b"} ${states[1].last_success_at}`,
    );
  });

  it('refuses a private URL unless it is allowed', async () => {
    await api.post('/v1/sources/disable', { body: { names: (await list()).map(({ name }) => name) } });
    await startSecond({ RECON_ALLOW_PRIVATE_URLS: 'false' });
    const client = second.connection.client(SourcesServiceService);
    const request = {
      name: 'inside',
      url: `${server.url}/inside`,
      intervalSeconds: 0,
      options: undefined,
      ct: undefined,
    };
    await expect(client.addSource(request, unhurried())).rejects.toThrow('not a public address');
    await expect(client.importUrl(request, unhurried())).rejects.toThrow('not a public address');
    expect(requestsFor('inside')).toEqual([]);
  });
});

it('reads a source with the encoding and the order of dates that it was given', async () => {
  serve(
    'legacy',
    iconv.encode('host;ip;first seen\nпример.legacy.example;192.0.2.1;03/04/2024\n', 'windows-1251'),
  );
  await add('legacy', { encoding: 'windows-1251', dates: 'dmy' });
  expect((await api.search('legacy.example')).json.data.records).toMatchObject([
    { name: 'xn--e1afmkfd.legacy.example', first_seen: Date.parse('2024-04-03') / 1000 },
  ]);
});
