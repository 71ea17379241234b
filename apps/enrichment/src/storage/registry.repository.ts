import { type LoggedWrite, RowTable } from '#provenance';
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

/** The partition of the undo log that has the three registry tables. */
export const REGISTRY = 'registry';

type StoredRow = RegistryRow & { readonly at: number; readonly source: string };
type Table = RowTable<RegistryRow, StoredRow>;

const PARTY_COLUMNS = { name: 'text', name_key: 'text', abuse_email: 'text', abuse_handle: 'text' };
const KEYS = {
  as_name: { asn: 'int8' },
  registration: { resource: 'text', registry: 'text' },
  party: { handle: 'text', registry: 'text' },
};

export const REGISTRY_TABLES: Record<RegistryTable, Table> = {
  as_name: tableOf('as_name', { name: 'text' }),
  party: tableOf('party', PARTY_COLUMNS),
  registration: tableOf('registration', {
    ...PARTY_COLUMNS,
    network_name: 'text',
    country: 'text',
    organisation_handle: 'text',
    registered_at: 'int8',
    expires_at: 'int8',
    first_address: 'inet',
    last_address: 'inet',
    numbers: 'int8range',
    size: 'numeric',
  }),
};

function tableOf(table: RegistryTable, columns: Record<string, string>): Table {
  return new RowTable<RegistryRow, StoredRow>({
    name: `enrichment.${table}`,
    key: KEYS[table],
    columns: { ...columns, at: 'int8', source: 'text' },
    apply: mergeRow,
  });
}

/** A newer row replaces the stored one. A row of the same time overwrites only the columns that it has values for. */
function mergeRow(stored: StoredRow | null, given: StoredRow): StoredRow {
  if (!stored || given.at > stored.at) return given;
  if (given.at < stored.at) return stored;
  return {
    ...stored,
    ...Object.fromEntries(Object.entries(given).filter(([, value]) => (value ?? '') !== '')),
  };
}

/** Stores a batch, and returns how many rows were new. The caller must hold the write lock. */
export async function mergeBatch(write: LoggedWrite, batch: RegistryBatch): Promise<number> {
  const asNames = batch.asNames.filter(({ name }) => name !== null);
  const added =
    (await mergeRows(write, 'as_name', asNames, batch.at)) +
    (await mergeRows(write, 'registration', batch.registrations, batch.at)) +
    (await mergeRows(write, 'party', batch.parties, batch.at));
  await numberAsNames(write.session);
  return added;
}

/** Counts the totals afresh, after rows were restored or removed. */
export async function recount(session: Session): Promise<void> {
  await numberAsNames(session);
  await session.run(`
    DELETE FROM enrichment.registry_total;
    INSERT INTO enrichment.registry_total (kind, registry, entries, at)
    SELECT 'as_name', '', count(*), max(at) FROM enrichment.as_name HAVING count(*) > 0
    UNION ALL SELECT 'registration', registry, count(*), max(at) FROM enrichment.registration GROUP BY registry
    UNION ALL SELECT 'party', registry, count(*), max(at) FROM enrichment.party GROUP BY registry`);
}

/** Gives the AS names that were just written the journal's next position, by which replicas find them. */
async function numberAsNames(session: Session): Promise<void> {
  await session.run(
    'UPDATE enrichment.as_name SET position = (SELECT position + 1 FROM enrichment.journal_head) WHERE position = 0',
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

async function mergeRows(
  write: LoggedWrite,
  table: RegistryTable,
  rows: readonly RegistryRow[],
  at: number,
): Promise<number> {
  const { source } = write.provenance;
  const changes = rows.map((row) => [row, { ...row, at, source }] as const);
  const changed = await write.merge(REGISTRY_TABLES[table], REGISTRY, changes);
  for (const [registry, some] of Map.groupBy(changed, ({ key }) => key['registry'] ?? '')) {
    await write.session.run(
      `INSERT INTO enrichment.registry_total AS total (kind, registry, entries, at) VALUES ($1, $2, $3, $4)
       ON CONFLICT (kind, registry) DO UPDATE SET entries = total.entries + $3, at = greatest(total.at, $4)`,
      [table, registry, some.filter(({ isNew }) => isNew).length, at],
    );
  }
  return changed.filter(({ isNew }) => isNew).length;
}
