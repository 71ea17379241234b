import type { Scope } from '#contracts/tenancy/v1/tenancy';
import { Failure, invalidField } from '#runtime';
import type { Session } from '#storage';
import { scopeFrom } from '#tenancy';
import { isGuid } from '../values.js';
import { CompanyRow } from './entities.js';

/** Runs a query that selects one JSON column, and parses each row. The caller vouches for the shape. */
export async function jsonRows<T>(
  session: Session,
  sql: string,
  values: readonly unknown[] = [],
): Promise<T[]> {
  return (await session.rows<[string]>(sql, values)).map(([json]) => JSON.parse(json) as T);
}

/** A company's row as the JSON of a `CompanyNode`. */
export const NODE = `json_build_object('guid', guid, 'parent', parent, 'customer', customer, 'name', name, 'industry', industry, 'seeds', seeds)`;

/** A condition that keeps the companies that a scope may see. Pass the values of `visibleTo` as $1 and $2. */
export const VISIBLE = '($1::boolean OR customer = $2::text)';

export function visibleTo(scope: Scope | undefined): [boolean, string] {
  const { everything, customer } = scopeFrom(scope);
  return [everything, customer];
}

/** A query for the guids of a company and all below it. */
export function subtreeGuids(guid: string): string {
  return `WITH RECURSIVE subtree AS (
            SELECT ${guid} AS member UNION SELECT guid FROM attribution.companies JOIN subtree ON parent = member)
          TABLE subtree`;
}

/** Reads a company. Throws "not found" if it does not exist, and also if the scope may not see it. */
export async function requireCompany(
  session: Session,
  guid: string,
  scope: Scope | undefined,
): Promise<CompanyRow> {
  if (guid === '') throw invalidField('guid', 'is needed');
  const { everything, customer } = scopeFrom(scope);
  const where = everything ? { guid } : { guid, customer };
  const company = isGuid(guid) && (await session.orm.getRepository(CompanyRow).findOneBy(where));
  if (company) return company;
  throw new Failure('not_found', 'there is no such company');
}

// The key of the write lock, a PostgreSQL advisory lock. Edits take it exclusively and refreshes share it, so that
// no tree changes while it is being refreshed.
export const WRITE_LOCK = `hashtext('recon attribution trees')`;
