import { UndoLog } from '#provenance';
import { Clock } from '#runtime';
import { Database } from '#storage';
import { apiOf, cof } from '#test/api';
import { startStack } from '#test/in-process';
import { importsOf } from '#test/provenance';
import { eventually, unhurried } from '#test/waiting';
import { MergeLedger } from '../../../apps/subdomains/src/storage/merge-ledger.js';
import { schema } from '../../../apps/subdomains/src/storage/schema.js';

const DAY_MS = 86_400_000;

it('keeps what undoing needs for the window alone, and lets the rest be pruned', async () => {
  const stack = await startStack();
  const database = await Database.open(schema, stack.database.url);
  onTestFinished(() => database.close().then(() => stack.stop()));
  const api = apiOf(stack);
  const rowsIn = async (rows: string) => (await stack.database.query(`SELECT FROM ${rows}`)).length;
  const kept = () =>
    Promise.all(
      ['subdomains.undo_log', 'subdomains.import_batches WHERE fingerprints IS NOT NULL'].map(rowsIn),
    );
  async function expireAfter(days: number) {
    const clock = Object.assign(new Clock(), { milliseconds: () => Date.now() + days * DAY_MS });
    const undoLog = new UndoLog(database, clock);
    new MergeLedger(database, undoLog).onModuleInit();
    await undoLog.expire(unhurried());
  }
  const lines = [1, 2, 3].map((line) => `www.example.com A 192.0.2.1 ${1_700_000_000 + line}`);
  await api.load(cof(...lines.slice(0, 2)));
  await api.post('/v1/streams/one?to=1', { body: `${cof('stream.example.com A 192.0.2.1')}\n` });

  await expireAfter(29);
  expect(await kept()).toEqual([1, 1]);
  await expireAfter(31);
  expect(await kept()).toEqual([0, 0]);
  await api.load(cof(...lines));
  expect((await api.get('/pdns/query/www.example.com')).lines).toMatchObject([{ count: 3 }]);

  await stack.database.query(
    'UPDATE subdomains.import_batches SET undo_until = 1; UPDATE collector.imports SET undo_until = 1',
  );
  const before = Math.floor(Date.now() / 1000) + 1;
  const { counts } = await eventually(() => importsOf(api).prune(`before=${before}`));
  expect(counts).toMatchObject({ digests: 2, stream_positions: 1, imports: 3 });
});
