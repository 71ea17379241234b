import { OpenRequest } from '#runtime';
import { Database } from '#storage';
import { type Api, apiOf, namesOf } from '#test/api';
import { createDatabase, type TestDatabase } from '#test/database';
import { fireholList, manyPairs } from '#test/imports';
import { describeWithPgBouncer, startPgBouncer } from '#test/servers';
import { startStack, type TestStack } from '#test/in-process';
import { eventually } from '#test/waiting';

describeWithPgBouncer('behind a pooler in transaction mode', () => {
  let database: TestDatabase;
  let pooler: Awaited<ReturnType<typeof startPgBouncer>>;
  let stack: TestStack;
  let api: Api;

  beforeAll(async () => {
    database = await createDatabase();
    pooler = await startPgBouncer(database.url);
    stack = await startStack({ variables: { DATABASE_URL: pooler.url } });
    api = apiOf(stack);
  });
  afterAll(async () => {
    await stack?.stop();
    await pooler?.stop();
    await database.drop();
  });

  it('services migrate, and an import can be searched', async () => {
    await api.load(manyPairs(3000), 'format=host-ip');
    expect(await database.query('SELECT count(*)::int FROM subdomains.observations')).toEqual([
      { count: 3000 },
    ]);
    expect((await api.get('/v1/status')).text).toContain('"observations":3000');
    expect(namesOf(await api.search('h7.example.com?include_apex=true'))).toEqual(['h7.example.com']);
  });

  it('a snapshot is stored and served', async () => {
    await api.load(fireholList(['192.0.2.1']));
    expect((await api.get('/v1/ip/192.0.2.1')).text).toContain('firehol-test-list');
  });

  it('a key keeps to its quota', async () => {
    const { key } = await api.createKey({ per_minute: 3 });
    const replies = await Promise.all([1, 2, 3, 4].map(() => api.search('example.org', {}, { key })));
    expect(replies.filter(({ status }) => status === 429)).toHaveLength(1);
  });

  it("the job queue runs a watch's first survey", async () => {
    const [{ id }] = (await api.post('/v1/watches', { body: { target: 'example.org' } })).json.data.records;
    await eventually(async () =>
      expect((await api.get(`/v1/watches/${id}`)).json.data.records[0].last_run_at).not.toBeNull(),
    );
  });

  it('the statement of a request that ends is stopped', async () => {
    const sleepers = () =>
      database.query(
        `SELECT 1 FROM pg_stat_activity WHERE wait_event = 'PgSleep' AND datname = current_database()`,
      );
    const pooled = await Database.open({ name: 'trial', entities: [], migrations: [] }, pooler.url);
    const request = new OpenRequest(Infinity);
    const outcome = pooled.rows('SELECT pg_sleep(600)', [], request).catch((error) => error);
    await eventually(async () => expect(await sleepers()).toHaveLength(1));
    request.expire();
    expect(await outcome).toMatchObject({ kind: 'timeout' });
    await eventually(async () => expect(await sleepers()).toEqual([]));
    await pooled.close();
  });
});
