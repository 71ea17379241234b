import pg from 'pg';
import { MergeRequest, SubdomainsServiceService } from '#contracts/subdomains/v1/subdomains';
import { type Api, apiOf } from '#test/api';
import { createDatabase, type TestDatabase } from '#test/database';
import { startService, type TestService, startGateway, type TestGateway } from '#test/in-process';
import { ADMIN_KEY } from '#test/environment';
import { type Relay, startRelay } from '#test/relay';
import { eventually, unhurried } from '#test/waiting';

let database: TestDatabase;
let subdomains: TestService;
let ratelimit: TestService;
let reputation: TestService;
let toReputation: Relay;
let gateway: TestGateway;
let api: Api;

const from = (address: string) => ({ key: '', headers: { 'x-forwarded-for': address } });

function expectError(
  reply: { status: number; json: any },
  status: number,
  name: string,
  description: string,
) {
  expect(reply.json.error).toMatchObject({
    error_name: name,
    error_description: description,
    error_desc: description,
  });
  expect(reply.status).toBe(status);
  expect('query' in reply.json).toBe(['bad_request', 'empty_result', 'processing_timeout'].includes(name));
}

// Enrichment and the collector are down throughout.
beforeAll(async () => {
  database = await createDatabase();
  const variables = {
    DATABASE_URL: database.url,
    RECON_ADMIN_KEY: ADMIN_KEY,
    RECON_ANONYMOUS_PER_MINUTE: '3',
  };
  [subdomains, ratelimit, reputation] = await Promise.all([
    startService('subdomains', variables),
    startService('ratelimit', variables),
    startService('reputation', variables),
  ]);
  toReputation = await startRelay(reputation.address);
  gateway = await startGateway(
    { subdomains, ratelimit, reputation: toReputation },
    { RECON_REQUEST_TIMEOUT_MS: '3000', RECON_TRUSTED_PROXIES: '127.0.0.1', RECON_ANONYMOUS_LIVE: 'false' },
  );
  api = apiOf(gateway);
  const observations = [{ name: 'www.example.com', type: 'A', answer: '192.0.2.1' }];
  await subdomains.connection
    .client(SubdomainsServiceService)
    .merge(MergeRequest.create({ observations }), unhurried());
});
afterAll(async () => {
  await Promise.all([gateway, subdomains, ratelimit, reputation].map((app) => app.stop()));
  toReputation.stop();
  await database.drop();
});

describe('bad_request', () => {
  it('lists the ten documented names for an unknown one', async () => {
    const reply = await api.search('example.com', { 'iv.history': true });
    expectError(reply, 400, 'bad_request', 'Request is malformed');
    expect(reply.json.query).toEqual({
      action: 'search_subdomains',
      parameters: { domain: 'example.com', 'iv.history': true },
    });
    expect(reply.json.error.error_context).toEqual({
      invalid_parameter_name: 'iv.history',
      valid_parameter_names: ['ipv4', 'ipv6'].flatMap((v) =>
        ['history', 'latest', 'live', 'meta', 'oldest'].map((name) => `${v}.${name}`),
      ),
    });
  });

  it.each(['69', '192.0.2.1', '2001:db8::1', 'a..example', '*.example.com', 'a\0.example', 'a'.repeat(300)])(
    'refuses the domain %j',
    async (domain) => {
      const reply = await api.search(encodeURIComponent(domain));
      expectError(reply, 400, 'bad_request', 'Request is malformed');
      expect(reply.json.query.parameters).toEqual({ domain });
      expect(reply.json.error.error_context).toEqual({ invalid_parameter_value: domain });
    },
  );

  it.each([
    ['', '{"ip.live": "yes"}', 'ip.live: must be true or false'],
    ['', '{"ipv4.meta": null}', 'ipv4.meta: must be true or false'],
    ['', '{"__proto__": true}', '"__proto__" is not a parameter'],
    ['', '{oops', 'not JSON'],
    ['', '[]', 'must be a JSON object'],
    ['', `{"a":${'['.repeat(50_000)}${']'.repeat(50_000)}}`, 'nested'],
    ['limit=0', '', 'limit: must be a whole number from 1 to 100000'],
    ['limit=100001', '', 'limit: must be'],
    ['limit=1&limit=2', '', 'limit: must be given once'],
    ['limt=1', '', '"limt" is not a parameter'],
    [`cursor=${Buffer.from('a.notexample.com').toString('base64url')}`, '', 'cursor: is not'],
    ['fields=name,foo', '', '"foo" is not a key'],
    ['since=yesterday', '', 'since: "yesterday" is not a time'],
  ])('names the cause (%#)', async (query, body, reason) => {
    const reply = await api.search(`example.com?${query}`, body);
    expectError(reply, 400, 'bad_request', 'Request is malformed');
    expect(reply.json.error.error_reason).toContain(reason);
  });
});

describe('the other documented errors', () => {
  it.each([{}, { accept: 'application/x-ndjson' }])('empty_result, with headers %j', async (headers) => {
    const reply = await api.search('gov', { 'ip.oldest': true }, { headers });
    expectError(reply, 404, 'empty_result', 'Request produced no results');
    expect(reply.json.query.parameters).toMatchObject({
      domain: 'gov',
      'ipv4.oldest': true,
      'ipv6.oldest': true,
    });
  });

  it.each(['/v2/subdomains/example.com', '/v1/subdomains/', '/v1/subdomains/a/b'])(
    'no_such_endpoint at %s',
    async (path) => {
      expectError(await api.post(path), 404, 'no_such_endpoint', 'Requested API endpoint does not exist');
    },
  );

  it.each(['GET', 'PUT', 'DELETE', 'OPTIONS'])('method_not_allowed for %s', async (method) => {
    const reply = await api.send(method, '/v1/subdomains/example.com?limit=1');
    expectError(reply, 405, 'method_not_allowed', 'Request method is not supported by this endpoint');
    expect(reply.headers.get('allow')).toBe('POST');
  });

  it('rate_limit_exceeded, counted in PostgreSQL for each client', async () => {
    const first = await api.search('example.com', {}, from('2001:db8::1'));
    expect(first.headers.get('ratelimit-policy')).toBe('"minute";q=3;w=60, "day";q=1000;w=86400');
    expect(first.headers.get('ratelimit')).toMatch(/^"minute";r=2;t=\d+$/);
    const replies = await Promise.all(
      [2, 3, 4, 5].map((host) => api.search('example.com', {}, from(`2001:db8::${host}`))),
    );
    expect(replies.filter(({ status }) => status === 200)).toHaveLength(2);

    const refused = replies.find(({ status }) => status !== 200)!;
    expectError(refused, 429, 'rate_limit_exceeded', 'API rate limit was exceeded');
    expect(refused.json.error.error_context).toEqual({
      limit: 3,
      window: 'minute',
      retry_after: Number(refused.headers.get('retry-after')),
    });
    const counted = await database.query(
      `SELECT used::int FROM ratelimit.counters WHERE subject LIKE '%2001:db8::/64'`,
    );
    expect(counted).toEqual([{ used: 3 }, { used: 3 }]);
    expect((await api.search('example.com', {}, from('2001:db8:0:1::1'))).status).toBe(200);
    expect((await api.search('example.com', {}, { headers: from('2001:db8::1').headers })).status).toBe(200);
  });

  it('processing_timeout, which stops the SQL', async () => {
    const blocker = new pg.Client(database.url);
    await blocker.connect();
    const waiting = () =>
      database.query(
        `SELECT 1 FROM pg_stat_activity WHERE wait_event_type = 'Lock' AND datname = current_database()`,
      );
    try {
      await blocker.query('BEGIN; LOCK subdomains.observations');
      const replying = api.search('example.com');
      await eventually(async () => expect(await waiting()).toHaveLength(1));
      expectError(await replying, 501, 'processing_timeout', 'Request processing took too long');
      await eventually(async () => expect(await waiting()).toHaveLength(0));
    } finally {
      await blocker.end();
    }
  });

  it('internal_server_error, with the cause in the log alone', async () => {
    await database.query('ALTER TABLE subdomains.names RENAME TO mislaid');
    const reply = await api
      .search('example.com')
      .finally(() => database.query('ALTER TABLE subdomains.mislaid RENAME TO names'));
    expectError(reply, 500, 'internal_server_error', 'API server failed to process the request');
    expect(reply.text).not.toContain('names');
    await eventually(() =>
      expect(subdomains.output()).toMatch(new RegExp(`does not exist.*${reply.headers.get('x-request-id')}`)),
    );
  });
});

describe('keys', () => {
  const basic = (pair: string) => `Basic ${Buffer.from(pair).toString('base64')}`;
  const ways = (key: string) => [
    { authorization: `bearer ${key}` },
    { 'x-api-key': key },
    { 'argus-api-key': key },
    { authorization: basic(`${key}:`) },
    { authorization: basic(`analyst:${key}`) },
  ];

  it.each(ways(ADMIN_KEY))('admits the admin key unmetered as %j', async (headers) => {
    const reply = await api.search('example.com', {}, { key: '', headers });
    expect([reply.status, reply.headers.get('ratelimit')]).toEqual([200, null]);
  });

  it.each([...ways('wrong'), { authorization: 'Digest x' }])(
    'never takes %j for anonymous access',
    async (headers) => {
      expectError(
        await api.search('example.com', {}, { key: '', headers }),
        401,
        'unauthorized',
        'A valid API key is required',
      );
    },
  );

  it('needs a key to import, and here for live lookups', async () => {
    expect((await api.post('/v1/imports', { key: '', body: 'a.example.com' })).status).toBe(401);
    expect((await api.search('example.com', { 'ip.live': true }, from('192.0.2.50'))).status).toBe(403);
  });

  it('shows counts to the operator alone', async () => {
    expect((await api.get('/v1/status')).json.data.records[0]).toMatchObject({
      name: 'subdomains',
      counts: { observations: 1, names: 1 },
    });
    expect((await api.get('/v1/status', from('192.0.2.51'))).json.data.records[0]).toEqual({
      name: 'subdomains',
      healthy: true,
    });
  });
});

describe('a failed service', () => {
  it('is named, and its keys are left out', async () => {
    const { _meta, data } = (await api.search('example.com')).json;
    expect(_meta.partial).toEqual(['enrichment']);
    expect(data.references[2]).toEqual({ type: 'ipv4', address: '192.0.2.1', reputation: [] });
    expect((await api.get('/readyz')).status).toBe(503);
  });

  it('is not called without meta', async () => {
    expect((await api.search('example.com', { 'ip.meta': false })).json._meta.partial).toEqual([]);
  });

  it('still leaves an answer when it is frozen', async () => {
    toReputation.freeze();
    const reply = await api.search('example.com').finally(() => toReputation.thaw());
    expect(reply.json._meta.partial).toEqual(['enrichment', 'reputation']);
    expect(reply.json.data.references[2]).toEqual({ type: 'ipv4', address: '192.0.2.1' });
  });

  it('is a 503 where the request cannot do without it', async () => {
    const reply = await api.post('/v1/imports', { body: 'a.example.com' });
    expect([reply.status, reply.json.error.error_reason]).toEqual([503, 'collector is unavailable']);
  });
});

it('refuses a body that is too large', async () => {
  expectError(
    await api.search('example.com', ' '.repeat(2 ** 20 + 1)),
    413,
    'request_too_large',
    'Request is too large',
  );
});
