// How edits of companies are logged, and how their rows are restored. A partition is one customer's companies.
import { randomUUID } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import type { LoggedRow, LoggedWrite, RowUpdate, UndoableTable } from '#provenance';
import type { Session } from '#storage';
import type { CompanyNode } from '../companies/definition.js';
import { jsonRows } from './shared-sql.js';

type Definition = Omit<CompanyNode, 'guid'>;

interface StoredCompany extends Definition {
  readonly source: string;
  /** These two are unset for a company whose first definition has been undone. Its row then keeps its own. */
  readonly place?: number;
  readonly added_date?: string;
}

/** An import defines a company whole. An edit by hand sets only what it changed, so it does not revive an import's values. */
type CompanyChange = { readonly source: string } & (
  { readonly define: Definition } | { readonly edit: Partial<Definition> } | { readonly remove: true }
);

/** A removed company's place, and by table the rows that were deleted with it and cannot be computed again. */
type History = Record<(typeof HISTORY_TABLES)[number], object[]> &
  Pick<CompanyNode, 'guid' | 'parent'> & { source: string };

const HISTORY_TABLES = ['ratings', 'attributions', 'changes', 'annotations'] as const;
const companyColumnOf = (table: string): string => (table === 'annotations' ? 'origin' : 'company');

export const COMPANIES: UndoableTable<StoredCompany, CompanyChange> = {
  name: 'attribution.companies',
  apply(stored, change) {
    if ('define' in change) return { ...stored, ...change.define, source: change.source };
    return 'edit' in change && stored ? { ...stored, ...change.edit } : null;
  },
  existing: async (session, _, guids) => new Set((await readCompanies(session, guids)).keys()),
  write: restoreCompanies,
};

/** Each removal of a company has a key of its own, so that a second removal does not replace what the first took. */
export const COMPANY_HISTORY: UndoableTable<History, { source: string }> = {
  name: 'attribution.company_history',
  apply: () => null,
  existing: () => Promise.resolve(new Set()),
  async write(session, _, updates) {
    for (const table of HISTORY_TABLES) {
      await session.run(
        `INSERT INTO attribution.${table} OVERRIDING SYSTEM VALUE
         SELECT * FROM json_populate_recordset(NULL::attribution.${table}, $1)
         WHERE ${companyColumnOf(table)} IN (SELECT guid FROM attribution.companies) ON CONFLICT DO NOTHING`,
        [JSON.stringify(updates.flatMap(({ value }) => value?.[table] ?? []))],
      );
    }
  },
};

/** Logs an edit of one customer's companies, before it is made. `removed` includes all subsidiaries. */
export async function logEdit(
  write: LoggedWrite,
  customer: string,
  written: readonly CompanyNode[],
  removed: readonly string[],
): Promise<void> {
  if (!(await write.isLogged(COMPANIES, customer))) return;
  const { source, importId } = write.provenance;
  const stored = await readCompanies(write.session, [...written.map(({ guid }) => guid), ...removed]);
  const rows = written.map(
    ({ guid, parent, name, industry, seeds }): LoggedRow<StoredCompany, CompanyChange> => {
      const before = stored.get(guid) ?? null;
      const define = { parent, customer, name, industry, seeds };
      if (importId || !before) return [guid, before, { source, define }];
      const edited = Object.entries(define).filter(
        ([field, value]) => !isDeepStrictEqual(value, before[field as keyof Definition]),
      );
      return [guid, before, { source, edit: Object.fromEntries(edited) }];
    },
  );
  const again = await removedAgain(write, customer, written, removed);
  for (const guid of new Set([...removed, ...again.values()]))
    rows.push([guid, stored.get(guid) ?? null, { source, remove: true }]);
  await write.record(COMPANIES, customer, rows);

  const histories = importId ? await readHistories(write.session, [...new Set(removed)], stored, source) : [];
  await write.record(COMPANY_HISTORY, customer, [
    ...histories.map((history): LoggedRow => [randomUUID(), history, { source }]),
    ...again.keys().map((key): LoggedRow => [key, null, { source }]),
  ]);
}

/**
 * The subsidiaries that this edit would remove if earlier imports had not, by the keys of their histories. They are
 * logged as its own removals too, so that they come back only when both are undone.
 */
async function removedAgain(
  write: LoggedWrite,
  customer: string,
  written: readonly CompanyNode[],
  removed: readonly string[],
): Promise<Map<string, string>> {
  const earlier = (await write.earlier(COMPANY_HISTORY, customer)).flatMap(([key, history]) =>
    history ? [{ key, ...history }] : [],
  );
  const present = await readCompanies(
    write.session,
    earlier.map(({ guid }) => guid),
  );
  const byParent = Map.groupBy(
    earlier.filter(({ guid }) => !present.has(guid)),
    ({ parent }) => parent,
  );
  const listed = new Set(written.map(({ guid }) => guid));
  const again = new Map<string, string>();
  // The loop also visits what it adds, and so goes down each tree.
  const parents = new Set([...(write.provenance.importId ? listed : []), ...removed]);
  for (const parent of parents) {
    for (const { key, guid } of byParent.get(parent) ?? []) {
      if (listed.has(guid)) continue;
      again.set(key, guid);
      parents.add(guid);
    }
  }
  return again;
}

/** Deletes companies, with their assets and findings. A subsidiary that is not among them becomes a root. */
export async function removeOnly(session: Session, guids: readonly string[]): Promise<void> {
  await session.run('UPDATE attribution.companies SET parent = NULL WHERE parent = ANY($1)', [guids]);
  for (const table of ['assets', 'findings'])
    await session.run(`DELETE FROM attribution.${table} WHERE company = ANY($1)`, [guids]);
  await session.run('DELETE FROM attribution.companies WHERE guid = ANY($1)', [guids]);
}

async function restoreCompanies(
  session: Session,
  customer: string,
  updates: readonly RowUpdate<StoredCompany>[],
): Promise<void> {
  const stored = await session.rows<[string, string | null]>(
    'SELECT guid, parent FROM attribution.companies WHERE customer = $1',
    [customer],
  );
  const parents = new Map(stored);
  const values = new Map(updates.map(({ key, value }) => [key, value]));
  /** A subsidiary does not come back if its parent is gone. */
  const staysAway = (guid: string): boolean => {
    const value = values.get(guid);
    if (value === undefined || parents.has(guid)) return value === null || !parents.has(guid);
    return value === null || (value.parent !== null && staysAway(value.parent));
  };
  const kept = updates.flatMap(({ key, value }) =>
    value && !staysAway(key) ? [{ ...value, guid: key }] : [],
  );
  for (const { guid } of kept) parents.set(guid, null);
  for (const company of kept) {
    // Later edits may have removed the parent, or moved it below this company.
    let above = company.parent;
    while (above !== null && above !== company.guid && parents.has(above)) above = parents.get(above)!;
    if (above !== null) company.parent = null;
    parents.set(company.guid, company.parent);
  }
  await session.run(
    `INSERT INTO attribution.companies (guid, parent, customer, name, industry, seeds, source, added_date, place)
     OVERRIDING SYSTEM VALUE
     SELECT guid, parent, customer, name, industry, seeds, source, coalesce(added_date, current_date),
       coalesce(place, nextval(pg_get_serial_sequence('attribution.companies', 'place')))
     FROM jsonb_populate_recordset(NULL::attribution.companies, $1)
     ON CONFLICT (guid) DO UPDATE SET (parent, name, industry, seeds, source)
       = (excluded.parent, excluded.name, excluded.industry, excluded.seeds, excluded.source)`,
    [JSON.stringify(kept)],
  );
  await removeOnly(
    session,
    updates.filter(({ value }) => !value).map(({ key }) => key),
  );
}

async function readCompanies(
  session: Session,
  guids: readonly string[],
): Promise<Map<string, StoredCompany>> {
  const rows = await jsonRows<StoredCompany & { guid: string }>(
    session,
    `SELECT to_json(company) FROM (
       SELECT guid, parent, customer, name, industry, seeds, source, place, added_date
       FROM attribution.companies WHERE guid = ANY($1)) company`,
    [guids],
  );
  return new Map(rows.map(({ guid, ...company }) => [guid, company]));
}

async function readHistories(
  session: Session,
  guids: readonly string[],
  companies: ReadonlyMap<string, StoredCompany>,
  source: string,
): Promise<History[]> {
  const histories: History[] = [];
  for (const guid of guids) {
    const history = { guid, parent: companies.get(guid)?.parent ?? null, source } as History;
    for (const table of HISTORY_TABLES) {
      const sql = `SELECT to_json(kept) FROM attribution.${table} kept WHERE ${companyColumnOf(table)} = $1`;
      history[table] = await jsonRows(session, sql, [guid]);
    }
    histories.push(history);
  }
  return histories;
}
