import { Kind } from '#contracts/attribution/v1/inventory';
import type { Session } from '#storage';
import { type CompanyNode, subtreeOf } from '../companies/definition.js';
import type { StoredAttribution, AttributionChange } from '../derive/reconcile.js';
import { subtreeGuids, jsonRows, NODE, WRITE_LOCK } from './shared-sql.js';

/** The roots of the trees that were computed from older inputs. `version` is called only if there are companies. */
export async function staleRoots(session: Session, version: () => Promise<string>): Promise<string[]> {
  const roots = await session.rows<[string, string | null]>(
    'SELECT guid, version FROM attribution.companies WHERE parent IS NULL ORDER BY place',
  );
  const present = roots.length > 0 ? await version() : '';
  return roots.filter(([, from]) => from !== present).map(([guid]) => guid);
}

/** Stores the results of refreshing one tree, inside one transaction. */
export class TreeRepository {
  private constructor(
    private readonly session: Session,
    /** The root first, and parents before their children. */
    readonly nodes: readonly CompanyNode[],
    readonly version: string | null,
  ) {}

  /** Locks a tree against edits and other refreshes. Returns undefined if the company is no longer a root. */
  static async locked(session: Session, root: string): Promise<TreeRepository | undefined> {
    await session.run(`SELECT pg_advisory_xact_lock_shared(${WRITE_LOCK}); SET LOCAL jit = off`);
    const [row] = await session.rows<[string | null]>(
      'SELECT version FROM attribution.companies WHERE guid = $1 AND parent IS NULL FOR NO KEY UPDATE',
      [root],
    );
    if (!row) return undefined;
    const nodes = await jsonRows<CompanyNode>(
      session,
      `SELECT ${NODE} FROM attribution.companies WHERE guid IN (${subtreeGuids('$1::uuid')}) ORDER BY place`,
      [root],
    );
    return new TreeRepository(session, subtreeOf(root, nodes), row[0]);
  }

  attributionsOf(company: string): Promise<StoredAttribution[]> {
    return jsonRows(
      this.session,
      `SELECT claim || jsonb_build_object('withdrawn', withdrawn, 'expiredOn', coalesce(to_char(expired_on, 'YYYY-MM-DD'), ''))
       FROM attribution.attributions WHERE company = $1`,
      [company],
    );
  }

  async saveAttributions(
    company: string,
    attributions: readonly StoredAttribution[],
    changes: readonly AttributionChange[],
    today: string,
  ): Promise<void> {
    const rows = attributions.map(({ withdrawn, expiredOn, ...claim }) => ({
      company,
      value: claim.value,
      source: claim.source,
      prefix: claim.kind === Kind.CIDR ? claim.value : null,
      end_date: claim.endDate || null,
      expired_on: expiredOn || null,
      withdrawn,
      claim,
    }));
    await this.session.run(
      `INSERT INTO attribution.attributions AS known SELECT * FROM jsonb_populate_recordset(NULL::attribution.attributions, $1)
       ON CONFLICT (company, value, source) DO UPDATE
       SET (end_date, expired_on, withdrawn, claim) = (excluded.end_date, excluded.expired_on, excluded.withdrawn, excluded.claim)
       WHERE known IS DISTINCT FROM excluded`,
      [JSON.stringify(rows)],
    );
    await this.session.run(
      `INSERT INTO attribution.changes (company, date, type, previous_end_date, claim)
       SELECT $1, $2, * FROM jsonb_to_recordset($3) AS logged (type text, "previousEndDate" text, attribution jsonb)`,
      [company, today, JSON.stringify(changes)],
    );
  }

  async saveSummary(
    company: string,
    rating: number | null,
    countries: ReadonlyMap<string, number>,
    today: string,
  ): Promise<void> {
    const size = countries.values().reduce((sum, count) => sum + count, 0);
    await this.session.run(
      'UPDATE attribution.companies SET (rating, rating_date, network_size_v4, countries) = ($2, $3, $4, $5) WHERE guid = $1',
      [company, rating, rating === null ? null : today, size, Object.fromEntries(countries)],
    );
    if (rating === null) return;
    await this.session.run(
      'INSERT INTO attribution.ratings VALUES ($1, $2, $3) ON CONFLICT (company, date) DO UPDATE SET rating = $3',
      [company, today, rating],
    );
  }

  async markCurrent(version: string): Promise<void> {
    await this.session.run('UPDATE attribution.companies SET version = $2 WHERE guid = $1', [
      this.nodes[0]!.guid,
      version,
    ]);
  }
}
