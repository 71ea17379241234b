import type { RequestContext } from '#runtime';
import type { Database, Session } from '#storage';
import type { RegistryBatch, RegistryRow } from '../registry/batch.js';
import { type RegistryTable, RegistryTotalRow } from './entities.js';

/** A `RegistryTotalRow` with its numbers parsed. */
export interface RegistryTotal {
  readonly kind: RegistryTable;
  readonly registry: string;
  readonly entries: number;
  readonly at: number;
}

const KEYS: Record<RegistryTable, string> = {
  as_name: 'asn',
  registration: 'resource, registry',
  party: 'handle, registry',
};

/** Stores a batch, and returns how many rows were new. The caller must hold the write lock. */
export async function mergeBatch(session: Session, schema: string, batch: RegistryBatch): Promise<number> {
  const { at, registrations, parties } = batch;
  const [head] = await session.rows<[string]>(`SELECT position FROM ${schema}.journal_head`);
  const asNames = batch.asNames
    .filter(({ name }) => name !== null)
    .map((row) => ({ ...row, position: head![0] }));
  return (
    (await mergeRows(session, schema, 'as_name', asNames, at)) +
    (await mergeRows(session, schema, 'registration', registrations, at)) +
    (await mergeRows(session, schema, 'party', parties, at))
  );
}

export async function* readAsNames(
  database: Database,
  after: number,
  context: RequestContext,
): AsyncGenerator<[asn: number, name: string]> {
  const sql = `SELECT asn, name FROM ${database.schema}.as_name WHERE position > $1`;
  for await (const page of database.pages<[string, string]>(sql, [after], context)) {
    for (const [asn, name] of page) yield [Number(asn), name];
  }
}

export async function readTotals(database: Database, context: RequestContext): Promise<RegistryTotal[]> {
  const rows = await database.orm(context, (orm) =>
    orm.getRepository(RegistryTotalRow).find({ order: { registry: 'ASC', kind: 'ASC' } }),
  );
  return rows.map(({ kind, registry, entries, at }) => ({
    kind,
    registry,
    entries: Number(entries),
    at: Number(at),
  }));
}

/** A newer row replaces the stored one. A row of the same time overwrites only the columns that it has values for. */
async function mergeRows(
  session: Session,
  schema: string,
  table: RegistryTable,
  rows: readonly RegistryRow[],
  at: number,
): Promise<number> {
  if (!rows[0]) return 0;
  const columns = Object.keys(rows[0]);
  const updates = columns.map(
    (column) => `${column} = CASE WHEN excluded.at = known.at AND coalesce(excluded.${column}::text, '') = ''
      THEN known.${column} ELSE excluded.${column} END`,
  );
  const [added] = await session.rows<[string]>(
    `WITH written AS (
       INSERT INTO ${schema}.${table} AS known (at, ${columns.join()})
       SELECT $2, ${columns.join()} FROM json_populate_recordset(NULL::${schema}.${table}, $1)
       ON CONFLICT (${KEYS[table]}) DO UPDATE SET at = excluded.at, ${updates.join()} WHERE excluded.at >= known.at
       RETURNING ${table === 'as_name' ? "''::text" : 'registry'} AS registry, xmax = 0 AS is_new),
     counted AS (
       INSERT INTO ${schema}.registry_total AS total (kind, registry, entries, at)
       SELECT $3, registry, count(*) FILTER (WHERE is_new), $2 FROM written GROUP BY registry
       ON CONFLICT (kind, registry) DO UPDATE
         SET entries = total.entries + excluded.entries, at = greatest(total.at, excluded.at))
     SELECT count(*) FROM written WHERE is_new`,
    [JSON.stringify(rows), at, table],
  );
  return Number(added![0]);
}
