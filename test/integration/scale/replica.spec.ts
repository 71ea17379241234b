import { Database, Reads, SqlMigration } from '#storage';
import { type Api, apiOf, cof, namesOf } from '#test/api';
import { type Replication, startReplication } from '#test/replication';
import { startStack, type TestStack } from '#test/in-process';
import { eventually, unhurried } from '#test/waiting';

let servers: Replication;

beforeAll(async () => {
  servers = await startReplication();
});
afterAll(() => servers.stop());

const onReplica = (condition: string) =>
  servers.replica.query(`SELECT 1 FROM pg_stat_activity WHERE ${condition}`);

describe('a read that the replica breaks off', () => {
  class CreateNumbers extends SqlMigration {
    readonly name = 'CreateNumbers1797638401000';
    protected readonly sql = 'CREATE TABLE numbers AS SELECT generate_series(1, 100000) AS n';
  }
  const schema = { name: 'trial', entities: [], migrations: [CreateNumbers] };
  let database: Database;
  let reads: Reads;

  beforeEach(async () => {
    database = await Database.open(schema, servers.primary.url);
    await servers.untilReplayed();
    reads = await Reads.open(database, schema, servers.replica.url);
  });
  afterEach(() => Promise.all([reads.onApplicationShutdown(), database.close()]));

  const conflict = (change = '') => servers.primary.query(`BEGIN; LOCK trial.numbers; ${change}; COMMIT`);

  async function breakCursor(change?: string) {
    const cursor = `query LIKE 'FETCH%' AND xact_start IS NOT NULL`;
    expect(await onReplica(cursor)).toHaveLength(1);
    await conflict(change);
    await eventually(async () => expect(await onReplica(cursor)).toEqual([]));
  }

  async function readAcross(change?: string) {
    const numbers = [];
    for await (const page of reads.pages('SELECT n FROM trial.numbers ORDER BY n', [], unhurried())) {
      if (numbers.length === 0) await breakCursor(change);
      numbers.push(...page.map(([n]) => Number(n)));
    }
    return numbers;
  }

  it('is answered by the primary', async () => {
    const sql =
      'SELECT pg_is_in_recovery(), pg_sleep(600 * pg_is_in_recovery()::int) FROM trial.numbers LIMIT 1';
    const answer = reads.rows(sql, [], unhurried());
    await eventually(async () => expect(await onReplica(`wait_event = 'PgSleep'`)).toHaveLength(1));
    await conflict();
    expect(await answer).toEqual([['f', '']]);
  });

  it('goes on from where it was, with no row missed or repeated', async () => {
    expect((await readAcross()).join()).toBe(Array.from({ length: 100_000 }, (_, index) => index + 1).join());
  });

  it('fails where the rows already given have changed', async () => {
    await expect(readAcross('DELETE FROM trial.numbers WHERE n = 1')).rejects.toMatchObject({
      kind: 'unavailable',
    });
  });
});

describe('a stack with a read replica', () => {
  let stack: TestStack;
  let api: Api;

  beforeAll(async () => {
    await servers.replica.stop();
    stack = await startStack({
      variables: { DATABASE_URL: servers.primary.url, DATABASE_READ_URL: servers.replica.url },
    });
    api = apiOf(stack);
  });
  afterAll(() => stack.stop());

  const names = async () => namesOf(await api.search('example.com'));
  const records = async (path: string) => (await api.get(path)).json.data.records;

  it('starts without it, and takes it up when it comes', async () => {
    await api.load(cof('old.example.com A 192.0.2.1'));
    expect(await names()).toEqual(['old.example.com']);
    expect(stack.output()).toContain('reading from the primary');
    await servers.replica.start();
    await servers.untilReplayed();
    await eventually(async () => {
      await names();
      expect(
        await onReplica(`application_name = 'recon-subdomains' AND query LIKE '%name_key%'`),
      ).not.toEqual([]);
    });
  });

  it('searches the replica, while watches and attribution miss nothing for its lag', async () => {
    const [watch] = (await api.post('/v1/watches', { body: { target: 'example.com' } })).json.data.records;
    await eventually(async () =>
      expect((await records(`/v1/watches/${watch.id}`))[0].last_run_at).not.toBeNull(),
    );
    await servers.replica.query('SELECT pg_wal_replay_pause()');
    await api.load(cof('new.example.com A 192.0.2.2'));
    await api.load('companies:\n  - { name: Acme, domains: [example.com] }', 'format=companies');
    const guid = await eventually(async () => {
      const { json } = await api.get('/v2/portfolio');
      expect(json).toMatchObject({ results: [{ name: 'Acme' }] });
      return json.results[0].guid;
    }, 20_000);

    for (const path of [`/v1/watches/${watch.id}/events`, `/v1/companies/${guid}/assets`])
      await eventually(async () => expect((await api.get(path)).text).toContain('new.example.com'), 20_000);
    expect(await names()).toEqual(['old.example.com']);

    await servers.replica.query('SELECT pg_wal_replay_resume()');
    await servers.untilReplayed();
    expect(await names()).toEqual(['new.example.com', 'old.example.com']);
  });

  it('fails no search when the replica goes', async () => {
    await servers.replica.stop();
    expect(await names()).toContain('old.example.com');
  });
});
