import { rmSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { Outcome, RatelimitServiceService } from '#contracts/ratelimit/v1/ratelimit';
import { Code, RateLimitRequest, RateLimitServiceService, Unit } from '#envoy/service/ratelimit/v3/rls';
import { type Api, apiOf, type Call } from '#test/api';
import { temporaryFolder } from '#test/cli';
import { type CounterStore, describeEachCounterStore } from '#test/counter-stores';
import { createDatabase, type TestDatabase } from '#test/database';
import { startService, type TestService, startGateway, type TestGateway } from '#test/processes';
import { type Variables, ADMIN_KEY } from '#test/environment';
import { eventually, unhurried } from '#test/waiting';

let folder: string;
let store: CounterStore;
let database: TestDatabase;
let variables: Variables;
let limiters: TestService[];
let gateways: TestGateway[];
let one: Api;
let two: Api;

// Only the limiter runs behind these gateways, so an admitted request is one that gets as far as its 400.
const ADMITTED = 400;
const ask = (api: Api, call: Call) => api.search('69', {}, call);
const statusOf = async (api: Api, call: Call) => (await ask(api, call)).status;
const from = (address: string, key = '') => ({ key, headers: { 'x-forwarded-for': address } });
const metric = async (api: Api, name: string) =>
  Number(new RegExp(`^recon_${name} (.*)`, 'm').exec((await api.get('/metrics')).text)![1]);

async function start(openStore: (database: TestDatabase) => Promise<CounterStore>) {
  folder = temporaryFolder();
  database = await createDatabase();
  store = await openStore(database);
  writeFileSync(
    `${folder}/rules.yaml`,
    'domain: edge\ndescriptors: [{key: user, rate_limit: {unit: hour, requests_per_unit: 3}}]',
  );
  variables = {
    ...store.variables,
    DATABASE_URL: database.url,
    RECON_ADMIN_KEY: ADMIN_KEY,
    RECON_ANONYMOUS_PER_MINUTE: '5',
    RECON_WRONG_KEYS_PER_MINUTE: '10',
    RECON_ENVOY_RULES: `${folder}/rules.yaml`,
  };
  limiters = await Promise.all([1, 2].map(() => startService('ratelimit', variables)));
  const both = { address: `ipv4:${limiters.map(({ address }) => address).join(',')}` };
  gateways = await Promise.all([
    startGateway({ ratelimit: both }, { RECON_TRUSTED_PROXIES: '127.0.0.0/8' }),
    startGateway({ ratelimit: both }),
  ]);
  [one, two] = gateways.map(apiOf) as [Api, Api];
  await Promise.all([one, two].map((api) => api.get('/v1/keys')));
}

async function stop() {
  await Promise.all([...gateways, ...limiters].map((process) => process.stop()));
  await store.stop();
  await database.drop();
  rmSync(folder, { recursive: true });
}

describeEachCounterStore((openStore) => {
  beforeAll(() => start(openStore));
  afterAll(stop);

  describe('quotas', () => {
    it('admit exactly their number of 500 requests at once, in few statements, through every replica', async () => {
      const { id, key } = await one.createKey({ per_minute: 137, per_day: 1000 });
      const writes = await store.countWrites(`key:${id}`);
      const replies = await Promise.all(
        Array.from({ length: 500 }, (_, index) => ask(index % 2 ? one : two, { key })),
      );

      const admitted = replies.filter(({ status }) => status === ADMITTED);
      expect([admitted.length, replies.filter(({ status }) => status === 429).length]).toEqual([137, 363]);
      expect(new Set(admitted.map(({ headers }) => /r=\d+/.exec(headers.get('ratelimit')!)![0])).size).toBe(
        137,
      );
      expect((await two.get(`/v1/keys/${id}`)).json.data.records[0].usage).toEqual({
        minute: 137,
        day: 137,
        total: 137,
        last_used_at: expect.any(Number),
      });
      expect(await writes()).toBeGreaterThan(0);
      expect(await writes()).toBeLessThan(250);
      for (const limiter of limiters) expect(limiter.output()).toContain('/Admit');
    });

    it('are charged ahead for a busy key, which gets back what it did not use', async () => {
      const { id, key } = await one.createKey({ per_day: 50_000 });
      const usage = async () => (await two.get(`/v1/keys/${id}`)).json.data.records[0].usage;
      const calls = (rpc: string) =>
        limiters.flatMap((limiter) => limiter.output().split(`/${rpc}"`).slice(1)).length;
      const burst = (size: number) => Promise.all(Array.from({ length: size }, () => statusOf(one, { key })));
      const statuses: number[] = [];
      await eventually(async () => {
        statuses.push(...(await burst(120)));
        expect(calls('Reserve')).toBeGreaterThan(0);
      });
      statuses.push(...(await burst(20)));
      expect((await one.get('/v1/keys', { key })).status).toBe(403);

      expect(new Set(statuses)).toEqual(new Set([ADMITTED]));
      await eventually(async () =>
        expect(await usage()).toMatchObject({ day: statuses.length, total: statuses.length }),
      );
      expect(calls('Release')).toBeGreaterThan(0);
      expect((await ask(two, { key })).headers.get('ratelimit')).toContain(
        `r=${50_000 - statuses.length - 1};`,
      );
    });

    it('reserve no more than is left, and give back only to the window that was charged', async () => {
      const { id: keyId, key } = await one.createKey({ per_minute: 8 });
      const limiter = limiters[0]!.connection.client(RatelimitServiceService);
      await ask(one, { key });
      expect(await limiter.reserve({ keyId, requests: 10 }, unhurried())).toMatchObject({ granted: 7 });
      await limiter.release({ keyId, requests: 5, ageMs: 59_000 }, unhurried());
      expect(await statusOf(two, { key })).toBe(429);
      await limiter.release({ keyId, requests: 1, ageMs: 0 }, unhurried());
      expect([await statusOf(two, { key }), await statusOf(two, { key })]).toEqual([ADMITTED, 429]);

      await one.send('DELETE', `/v1/keys/${keyId}`);
      expect(await limiter.reserve({ keyId, requests: 1 }, unhurried())).toMatchObject({
        granted: 0,
        verdict: { outcome: Outcome.WRONG_KEY },
      });
    });

    it('name the window that is spent', async () => {
      const { key } = await one.createKey({ per_minute: 1, per_day: 1 });
      await ask(one, { key });
      const { error_context } = (await ask(two, { key })).json.error;
      expect(error_context).toMatchObject({ limit: 1, window: 'day' });
      expect(error_context.retry_after).toBeGreaterThan(86_000);
    });

    it('let a retry pass after exactly the wait that they gave', async () => {
      const { id, key } = await one.createKey({ per_minute: 1 });
      await ask(one, { key });
      await store.closeMinuteIn(`key:${id}`, 2400);
      const refused = await ask(one, { key });
      expect(refused.status).toBe(429);
      await sleep(Number(refused.headers.get('retry-after')) * 1000);
      expect(await statusOf(two, { key })).toBe(ADMITTED);
    });

    it('count clients apart behind a trusted proxy, and together otherwise', async () => {
      const spread = async (api: Api) =>
        Promise.all([1, 2, 3, 4, 5, 6].map((host) => statusOf(api, from(`192.0.2.${host}`))));
      expect(await spread(one)).not.toContain(429);
      expect((await spread(two)).filter((status) => status === 429)).toHaveLength(1);
    });
  });

  describe('keys', () => {
    it('are stored as a hash, shown once, and kept out of the logs', async () => {
      const { id, key } = await one.createKey({ name: 'nightly', customer: 7 });
      await ask(one, { key });
      const mistaken = await one.send('DELETE', `/v1/keys/${key}`);
      const listed = await one.get('/v1/keys');
      expect(listed.json.data.records.at(-1)).toMatchObject({
        id,
        name: 'nightly',
        role: 'reader',
        customer: '7',
        state: 'active',
        per_day: null,
      });
      const stored = JSON.stringify(await database.query('SELECT * FROM ratelimit.api_keys'));
      const everything = [
        listed.text,
        mistaken.text,
        stored,
        ...[...gateways, ...limiters].map((process) => process.output()),
      ].join();
      for (const secret of [key.slice(-48), ADMIN_KEY]) expect(everything).not.toContain(secret);
    });

    it('work in either half of Basic auth, however long the other is', async () => {
      const { key } = await one.createKey();
      for (const pair of [`${key}:${'x'.repeat(99)}`, `${'x'.repeat(99)}:${key}`]) {
        expect(await statusOf(one, { key: '', headers: { authorization: `Basic ${btoa(pair)}` } })).toBe(
          ADMITTED,
        );
      }
    });

    it('do only what their role and customer allow', async () => {
      const [reader, writer, admin] = await Promise.all(
        ['reader', 'writer', 'admin'].map((role) => one.createKey({ role, customer: 'acme' })),
      );
      const outsider = await one.createKey();
      expect((await one.post('/v1/imports', { key: reader.key })).status).toBe(403);
      expect((await one.get('/v1/keys', { key: writer.key })).status).toBe(403);
      expect((await one.post('/v1/imports?customer=other', { key: writer.key })).status).toBe(403);
      expect((await one.get('/v1/keys', { key: admin.key })).json.data.records).toHaveLength(3);
      expect((await one.send('DELETE', `/v1/keys/${outsider.id}`, { key: admin.key })).status).toBe(404);
      const made = await one.post('/v1/keys', { key: admin.key, body: { name: 'deputy', role: 'admin' } });
      expect(made.json.data.records[0].customer).toBe('acme');
    });

    it('stop working on every replica within five seconds of being revoked or expiring', async () => {
      const keys = await Promise.all([1, 2].map(() => one.createKey()));
      const statuses = async () =>
        new Set(
          await Promise.all(
            keys.flatMap(({ key }) => [one, two].map((api) => statusOf(api, from('198.51.100.1', key)))),
          ),
        );
      for (let round = 0; round < 3; round++) expect(await statuses()).toEqual(new Set([ADMITTED]));
      await one.send('DELETE', `/v1/keys/${keys[0].id}`);
      await one.send('PATCH', `/v1/keys/${keys[1].id}`, { body: { expires_at: 0 } });
      await sleep(5000);
      for (let round = 0; round < 2; round++) expect(await statuses()).toEqual(new Set([401]));
      expect((await one.send('PATCH', `/v1/keys/${keys[0].id}`, { body: { expires_at: null } })).status).toBe(
        409,
      );
    });

    it.each([
      [{ name: '' }],
      [{ name: 'a\0' }],
      [{ role: 'root' }],
      [{ per_day: 0 }],
      [{ customer: 'a b' }],
      [{ expires_at: '2001-01-01' }],
    ])('are refused with %j, naming the field', async (fields) => {
      const { status, json } = await one.post('/v1/keys', { body: { name: 'x', ...fields } });
      expect([status, json.error.error_reason]).toEqual([
        400,
        expect.stringMatching(`^${Object.keys(fields)[0]}: `),
      ]);
    });

    it('cannot be guessed at speed, and a guesser locks out no neighbour', async () => {
      const { key } = await one.createKey();
      const guesses = await Promise.all(
        Array.from({ length: 15 }, (_, index) => statusOf(one, from('203.0.113.1', `guess-${index}`))),
      );
      expect(guesses.toSorted((a, b) => a - b)).toEqual([...Array(10).fill(401), ...Array(5).fill(429)]);
      expect(await statusOf(one, from('203.0.113.1', ADMIN_KEY))).toBe(429);
      expect(await statusOf(one, from('203.0.113.1', key))).toBe(ADMITTED);
      expect(await statusOf(one, from('203.0.113.2', ADMIN_KEY))).toBe(ADMITTED);
    });
  });

  it("answers Envoy from the rules, or from a descriptor's own limit", async () => {
    const judge = (replica: number, request: Parameters<typeof RateLimitRequest.create>[0]) =>
      limiters[replica]!.connection.client(RateLimitServiceService).shouldRateLimit(
        RateLimitRequest.create({ domain: 'edge', ...request }),
        unhurried(),
      );
    const user = (value: string) => ({ entries: [{ key: 'user', value }] });
    expect(
      await judge(0, {
        descriptors: [user('a'), { entries: [{ key: 'other', value: 'x' }] }],
        hitsAddend: 3,
      }),
    ).toMatchObject({
      overallCode: Code.OK,
      statuses: [
        {
          code: Code.OK,
          limitRemaining: 0,
          currentLimit: { requestsPerUnit: 3, unit: Unit.HOUR },
          durationUntilReset: { seconds: expect.closeTo(3600, -1) },
        },
        { code: Code.OK, currentLimit: undefined },
      ],
    });
    expect(
      await judge(1, {
        descriptors: [user('b'), user('a'), { ...user('a'), limit: { requestsPerUnit: 9, unit: Unit.DAY } }],
      }),
    ).toMatchObject({
      overallCode: Code.OVER_LIMIT,
      statuses: [
        { code: Code.OK, limitRemaining: 2 },
        { code: Code.OVER_LIMIT },
        { code: Code.OK, limitRemaining: 8 },
      ],
    });
  });

  describe('an outage', () => {
    async function restartLimiters() {
      limiters = await Promise.all(
        limiters.map(({ port }) => startService('ratelimit', { ...variables, RECON_GRPC_PORT: port })),
      );
    }

    const OUTAGES: Record<string, () => Promise<() => unknown>> = {
      async 'a frozen limiter'() {
        for (const limiter of limiters) limiter.signal('SIGSTOP');
        return () => limiters.map((limiter) => limiter.signal('SIGCONT'));
      },
      'a frozen store': () => store.freeze(),
      async 'a dead limiter'() {
        await Promise.all(limiters.map((limiter) => limiter.stop('SIGKILL')));
        return restartLimiters;
      },
    };

    it.each(Object.keys(OUTAGES))(
      'by %s lets reads go on under a local limit, lets no unchecked key in, and ends by itself',
      async (outage) => {
        const client = from(`2001:db8:${Object.keys(OUTAGES).indexOf(outage)}::1`);
        const [recent, unused, revoked, spent] = await Promise.all(
          [{}, {}, {}, { per_day: 1 }].map((fields) => one.createKey(fields)),
        );
        for (const { key } of [recent, revoked, spent]) await ask(one, { key });
        await two.send('DELETE', `/v1/keys/${revoked.id}`);
        await store.leaveClosedWindow(outage);
        await sleep(2000);

        const mend = await OUTAGES[outage]!();
        try {
          const statuses = [];
          for (let request = 0; request < 6; request++) statuses.push(await statusOf(one, client));
          expect(statuses).toEqual([...Array(5).fill(ADMITTED), 429]);
          expect(await metric(one, 'limiter_breaker_open')).toBe(1);
          const keyed = [recent.key, unused.key, revoked.key, 'wrong'].map((key) => statusOf(one, { key }));
          expect(await Promise.all(keyed)).toEqual([ADMITTED, 503, 503, 503]);
        } finally {
          await mend();
        }
        await eventually(async () => expect(await statusOf(one, { key: unused.key })).toBe(ADMITTED));
        expect(await statusOf(one, { key: spent.key })).toBe(429);
        await eventually(async () => expect((await two.get('/v1/keys')).status).toBe(200));
      },
    );

    it('leaves no closed window behind once a limiter has swept', async () => {
      await eventually(async () => expect(await store.subjectsFrom('a ')).toEqual([]));
    });
  });
});
