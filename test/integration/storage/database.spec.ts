import { Readable } from 'node:stream';
import { Failure, OpenRequest } from '#runtime';
import { createDatabase, type TestDatabase } from '#test/database';
import { eventually, unhurried } from '#test/waiting';
import { AddImportsToJournal, CreateJournal, Database, Journal, type Session, SqlMigration } from '#storage';

class CreateNotes extends SqlMigration {
  readonly name = 'CreateNotes1797638401000';
  protected readonly sql = 'CREATE TABLE notes (text text)';
}

const schema = { name: 'trial', entities: [], migrations: [CreateJournal, CreateNotes, AddImportsToJournal] };
let server: TestDatabase;
let replicas: Database[];
let database: Database;

beforeAll(async () => {
  server = await createDatabase();
  replicas = await Promise.all([1, 2, 3].map(() => Database.open(schema, server.url)));
  database = replicas[0]!;
});
afterAll(async () => {
  await Promise.all(replicas.map((replica) => replica.close()));
  await server.drop();
});

const sleepers = () =>
  server.query(
    `SELECT pid FROM pg_stat_activity WHERE wait_event = 'PgSleep' AND datname = current_database()`,
  );

describe('migrations', () => {
  it('run once when three replicas start together', async () => {
    expect(await server.query('SELECT count(*)::int FROM trial.migrations')).toEqual([{ count: 3 }]);
  });

  it('refuse a schema that a newer version has migrated', async () => {
    await expect(Database.open({ ...schema, migrations: [CreateJournal] }, server.url)).rejects.toThrow(
      'a newer Recon',
    );
  });
});

describe('Database', () => {
  it.each([
    ['plain SQL', (request: OpenRequest) => database.rows('SELECT pg_sleep(600)', [], request)],
    [
      'the ORM',
      (request: OpenRequest) => database.orm(request, (manager) => manager.query('SELECT pg_sleep(600)')),
    ],
  ])('stops the statement of a request that ends, in %s', async (_, run) => {
    const request = new OpenRequest(Infinity);
    const outcome = run(request).catch((error) => error);
    await eventually(async () => expect(await sleepers()).toHaveLength(1));
    request.expire();
    expect(await outcome).toMatchObject({ kind: 'timeout' });
    await eventually(async () => expect(await sleepers()).toHaveLength(0));
  });

  it('gives back the connection of a reader who leaves a large result', async () => {
    for await (const page of database.pages('SELECT generate_series(1, 1000000)', [], unhurried())) {
      expect(page[0]).toEqual(['1']);
      break;
    }
    const open = `SELECT 1 FROM pg_stat_activity WHERE query LIKE 'FETCH%' AND datname = current_database()`;
    await eventually(async () => expect(await server.query(open)).toEqual([]));
    await expect(
      Array.fromAsync(database.pages('SELECT 1 / (9000 - generate_series(1, 9000))', [], unhurried())),
    ).rejects.toThrow('division');
  });

  it.each<[string, (session: Session) => Promise<unknown>]>([
    ['a refusal', () => Promise.reject(new Failure('not_found', 'no such note'))],
    ['a broken constraint', (session) => session.run('INSERT INTO trial.journal_head (position) VALUES (1)')],
  ])('keeps the connection, and nothing else, of a transaction that ends in %s', async (_, fail) => {
    const backendOf = async (session: Session) => (await session.rows('SELECT pg_backend_pid()'))[0];
    let used: { session: Session; backend: unknown } | undefined;
    const failing = database.transaction(unhurried(), async (session) => {
      used = { session, backend: await backendOf(session) };
      await session.run(`INSERT INTO trial.notes VALUES ('refused')`);
      await fail(session);
    });
    await expect(failing).rejects.toThrow(/no such note|duplicate key/);
    // The pool lends the connection that it was given back last.
    expect(await database.transaction(unhurried(), backendOf)).toEqual(used!.backend);
    expect(await server.query(`SELECT 1 FROM trial.notes WHERE text = 'refused'`)).toEqual([]);
    await expect(backendOf(used!.session)).rejects.toThrow('the session has ended');
  });

  it('calls a lost connection unavailable, and then heals', async () => {
    const outcome = database.rows('SELECT pg_sleep(600)', [], unhurried()).catch((error) => error);
    await eventually(async () => expect(await sleepers()).toHaveLength(1));
    await server.query('SELECT pg_terminate_backend($1)', [(await sleepers())[0].pid]);
    expect(await outcome).toMatchObject({ kind: 'unavailable' });
    expect(await database.rows('SELECT 1', [], unhurried())).toEqual([['1']]);
  });

  it('copies text as it is, and keeps nothing of a transaction that fails', async () => {
    const notes = [['a\tb\\N\r\n'], ['\\.'], [null]];
    await database.transaction(unhurried(), (session) =>
      session.copyBatches('trial.notes (text)', Readable.from([notes])),
    );
    const failing = database.transaction(unhurried(), async (session) => {
      await session.run('DELETE FROM trial.notes');
      throw new Error('changed my mind');
    });
    await expect(failing).rejects.toThrow('changed my mind');
    expect(await database.rows('SELECT text FROM trial.notes', [], unhurried())).toEqual(notes);
  });
});

describe('Journal', () => {
  it('has no gaps across replicas and failed writes, and says when a cursor has been pruned', async () => {
    const journals = replicas.map((replica) => new Journal<number>(replica));
    const write = (entry: number) =>
      journals[entry % 3]!.write(unhurried(), async () => {
        if (entry === 4) throw new Error('lost');
        return { entry, result: undefined };
      });
    await Promise.allSettled([0, 1, 2, 3, 4, 5, 6].map(write));
    const after = (cursor: number) => Array.fromAsync(journals[0]!.after(cursor, unhurried()));
    const entries = await after(0);
    expect(entries.map(({ position }) => position)).toEqual([1, 2, 3, 4, 5, 6]);
    expect(new Set(entries.map(({ entry }) => entry))).toEqual(new Set([0, 1, 2, 3, 5, 6]));

    await server.query(`UPDATE trial.journal SET written_at = now() - interval '8 days' WHERE position <= 2`);
    await journals[0]!.prune(unhurried());
    await expect(after(1)).rejects.toMatchObject({ kind: 'expired' });
    await expect(after(7)).rejects.toMatchObject({ kind: 'expired' });
    expect(await after(2)).toEqual(entries.slice(2));
  });
});
