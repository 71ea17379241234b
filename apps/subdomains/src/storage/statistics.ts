import { distributionColumnOf, type Session } from '#storage';

const ROWS_WORTH_ANALYSING = 2000;

/** Until autovacuum comes by, a table that was small when last analysed would have every lookup planned as a scan. */
export async function analyseFirstLoad(session: Session, table: string, rowsWritten: number): Promise<void> {
  if (rowsWritten < ROWS_WORTH_ANALYSING) return;
  const unknown = await session.run('SELECT FROM pg_class WHERE oid = $1::regclass AND reltuples < $2', [
    table,
    ROWS_WORTH_ANALYSING,
  ]);
  // A Citus coordinator never has statistics, so it would analyse every shard after every batch.
  if (unknown === 0 || (await distributionColumnOf(session, table))) return;
  await session.run(`ANALYZE (SKIP_LOCKED) ${table}`);
}
