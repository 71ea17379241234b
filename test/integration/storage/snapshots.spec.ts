import fc from 'fast-check';
import { contains, parseAddress, parsePrefix } from '#net';
import { CreateUndoLog, UndoLog } from '#provenance';
import { Clock } from '#runtime';
import { AddImportsToJournal, CreateJournal, Database, Journal } from '#storage';
import { createDatabase, type TestDatabase } from '#test/database';
import { unhurried } from '#test/waiting';
import { AddSnapshotSources, CreateSnapshots, type SnapshotKind, Snapshots } from '#snapshots';

const KIND: SnapshotKind = { name: 'things', caches: 'history' };
const PREFIXES = ['192.0.2.0/24', '192.0.2.0/25', '192.0.2.1/32', '2001:db8::/32'];
const ADDRESSES = ['192.0.2.1', '2001:db8::1'].map(parseAddress);

type Line = [prefix: string, ...values: string[]];

let server: TestDatabase;
let database: Database;
let snapshots: Snapshots;
let sources = 0;

beforeAll(async () => {
  server = await createDatabase();
  await server.query(`ALTER DATABASE ${new URL(server.url).pathname.slice(1)} SET synchronous_commit = off`);
  database = await Database.open(
    {
      name: 'store',
      entities: [],
      migrations: [CreateJournal, CreateSnapshots, AddImportsToJournal, CreateUndoLog, AddSnapshotSources],
    },
    server.url,
  );
  snapshots = new Snapshots(
    database,
    new Journal(database),
    new UndoLog(database, new Clock()),
    new Clock(),
    [KIND],
  );
});

afterAll(async () => {
  await database.close();
  await server.drop();
});

function load(source: string, at: number, lines: Line[], families: number[] = []) {
  async function* parts() {
    for (const [prefix, ...values] of lines)
      yield { entries: [{ prefix: parsePrefix(prefix), values }], snapshot: undefined };
    yield { entries: [], snapshot: { source, at, families } };
  }
  return snapshots.load(KIND, parts(), unhurried());
}

function served(source: string) {
  const tables = snapshots.tables(KIND).filter(({ series }) => series.source === source);
  const periods = tables.flatMap((table) =>
    ADDRESSES.flatMap((address) =>
      table.covering(address).map((period) => {
        const { prefix, values, since, until } = period;
        return `${prefix.text}=${values.join()} from ${since} until ${until} seen ${table.lastSeen(period)}`;
      }),
    ),
  );
  return periods.sort();
}

/** Keeps every snapshot of one family whole, and reads the periods off them in order of time. */
class NaiveSeries {
  private readonly byTime = new Map<number, string[]>();

  put(at: number, lines: Line[]) {
    const entries = [...Map.groupBy(lines, ([prefix]) => prefix)].map(
      ([prefix, same]) =>
        `${prefix}=${[...new Set(same.flatMap(([, ...values]): string[] => values))].sort((a, b) => a.localeCompare(b)).join()}`,
    );
    const before = this.byTime.get(Math.max(...[...this.byTime.keys()].filter((time) => time <= at))) ?? [];
    this.byTime.set(at, entries);
    return {
      entries: entries.length,
      added: entries.filter((entry) => !before.includes(entry)).length,
      retired: before.filter((entry) => !entries.includes(entry)).length,
    };
  }

  periods() {
    const times = [...this.byTime.keys()].sort((a, b) => a - b);
    const has = (index: number, entry: string) => this.byTime.get(times[index])?.includes(entry);
    return times.flatMap((since, start) =>
      this.byTime.get(since)!.flatMap((entry) => {
        if (has(start - 1, entry)) return [];
        let end = start;
        while (has(end, entry)) end++;
        return `${entry} from ${since} until ${times[end]} seen ${times[end - 1]}`;
      }),
    );
  }
}

test('any snapshots in any order leave the periods that a naive model has', async () => {
  const line = fc.tuple(fc.constantFrom(...PREFIXES), fc.constantFrom([], ['a'], ['a'], ['a'], ['b', 'a']));
  const snapshot = fc.record({
    at: fc.nat(5),
    lines: fc.array(
      line.map(([prefix, values]): Line => [prefix, ...values]),
      { maxLength: 7 },
    ),
    families: fc.subarray([4, 6], { minLength: 1 }),
  });
  const property = fc.asyncProperty(fc.array(snapshot, { minLength: 5, maxLength: 10 }), async (arrivals) => {
    const source = `source-${sources++}`;
    const models = ADDRESSES.map((address) => ({ address, model: new NaiveSeries() }));
    for (const { at, lines, families } of arrivals) {
      const expected = { entries: 0, added: 0, retired: 0 };
      for (const { address, model } of models) {
        const own = lines.filter(([prefix]) => contains(parsePrefix(prefix), address));
        if (own.length === 0 && !families.includes(address.family)) continue;
        const outcome = model.put(at, own);
        for (const key of ['entries', 'added', 'retired'] as const) expected[key] += outcome[key];
      }
      expect(await load(source, at, lines, families)).toEqual(expected);
      expect(served(source)).toEqual(models.flatMap(({ model }) => model.periods()).sort());
    }
  });
  await fc.assert(property, { seed: 4632, numRuns: 40 });
});

test('an unchanged snapshot writes no period, whether it is later or repeated', async () => {
  const versions = () => server.query('SELECT ctid, xmin FROM store.period ORDER BY ctid');
  await load('steady', 10, [['192.0.2.0/24', 'a', 'b']]);
  const before = await versions();
  for (const at of [30, 20, 10])
    await load('steady', at, [
      ['192.0.2.0/24', 'b'],
      ['192.0.2.0/24', 'a'],
    ]);
  expect(await versions()).toEqual(before);
  expect(served('steady')).toEqual(['192.0.2.0/24=a,b from 10 until undefined seen 30']);
});

test('a late snapshot splits a period, and its correction joins the two again', async () => {
  for (const at of [10, 30]) await load('split', at, [['192.0.2.1']]);
  await load('split', 20, [], [4]);
  expect(served('split')).toEqual([
    '192.0.2.1/32= from 10 until 20 seen 10',
    '192.0.2.1/32= from 30 until undefined seen 30',
  ]);
  await load('split', 20, [['192.0.2.1']]);
  expect(served('split')).toEqual(['192.0.2.1/32= from 10 until undefined seen 30']);
});

test('snapshots that arrive together take turns', async () => {
  const times = [1, 2, 3, 4, 5, 6];
  await Promise.all(times.map((at) => load('crowd', at, at === 3 ? [] : [['192.0.2.1']], [4])));
  expect(served('crowd')).toEqual([
    '192.0.2.1/32= from 1 until 3 seen 2',
    '192.0.2.1/32= from 4 until undefined seen 6',
  ]);
});

test('a load leaves nothing on its connection, which a pooler may hand to anyone', async () => {
  await load('pooled', 1, [['192.0.2.1']]);
  const left = await database.rows(
    `SELECT name FROM pg_settings WHERE source = 'session' UNION ALL SELECT name FROM pg_cursors WHERE name <> ''
     UNION ALL SELECT relname FROM pg_class WHERE relpersistence = 't'`,
    [],
    unhurried(),
  );
  expect(left).toEqual([]);
});
