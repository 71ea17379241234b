import { IsNull } from 'typeorm';
import { Kind } from '#contracts/attribution/v1/inventory';
import type { Session } from '#storage';
import { type CompanyNode, subtreeOf } from '../companies/definition.js';
import type { AttributionChange, StoredAttribution } from '../derive/reconcile.js';
import { CompanyRow, RatingRow } from './entities.js';
import { jsonRows, NODE, subtreeGuids, WRITE_LOCK } from './shared-sql.js';

/** The roots of the trees that were computed from older inputs. `version` is called only if there are companies. */
export async function staleRoots(session: Session, version: () => Promise<string>): Promise<string[]> {
  const roots = await session.orm.getRepository(CompanyRow).find({
    select: { guid: true, version: true },
    where: { parent: IsNull() },
    order: { sequence: 'ASC' },
  });
  const current = roots.length > 0 ? await version() : '';
  return roots.filter((root) => root.version !== current).map(({ guid }) => guid);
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
    const row = await session.orm.getRepository(CompanyRow).findOne({
      where: { guid: root, parent: IsNull() },
      lock: { mode: 'for_no_key_update' },
    });
    if (!row) return undefined;
    const nodes = await jsonRows<CompanyNode>(
      session,
      `SELECT ${NODE} FROM attribution.companies WHERE guid IN (${subtreeGuids('$1::uuid')}) ORDER BY place`,
      [root],
    );
    return new TreeRepository(session, subtreeOf(root, nodes), row.version);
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
    const { orm } = this.session;
    await orm.getRepository(CompanyRow).update(company, {
      rating,
      ratingDate: rating === null ? null : today,
      networkSizeV4: String(size),
      countries: Object.fromEntries(countries),
    });
    if (rating !== null)
      await orm.getRepository(RatingRow).upsert({ company, date: today, rating }, ['company', 'date']);
  }

  /** Records the version of the inputs from which the tree was computed. */
  async markCurrent(version: string): Promise<void> {
    await this.session.orm.getRepository(CompanyRow).update(this.nodes[0]!.guid, { version });
  }
}

/**
 * Removes the history of the attributions that changed since one time, and changed back after another, when the cause
 * was retracted. One that was first made in between is removed whole. So is today's rating where there now is none.
 */
export async function eraseReversedChanges(
  session: Session,
  sinceMs: number,
  retractedAtMs: number,
  today: string,
): Promise<void> {
  await session.run(
    `WITH reversed AS (
       SELECT company, claim ->> 'value' AS value, claim ->> 'source' AS source,
         array_agg(place) AS places, (array_agg(type ORDER BY place))[1] AS first
       FROM attribution.changes WHERE recorded_at >= to_timestamp($1::float8 / 1000) GROUP BY 1, 2, 3
       HAVING max(recorded_at) >= to_timestamp($2::float8 / 1000)
         AND ((array_agg(type ORDER BY place))[1], (array_agg(type ORDER BY place DESC))[1])
           IN (('ADDITION', 'REMOVAL'), ('RENEWAL', 'REMOVAL'), ('REMOVAL', 'RENEWAL'))),
     erased AS (DELETE FROM attribution.changes WHERE place IN (SELECT unnest(places) FROM reversed))
     DELETE FROM attribution.attributions
     WHERE withdrawn AND (company, value, source) IN (SELECT company, value, source FROM reversed WHERE first = 'ADDITION')`,
    [sinceMs, retractedAtMs],
  );
  await session.run(
    'DELETE FROM attribution.ratings USING attribution.companies WHERE guid = company AND date = $1 AND companies.rating IS NULL',
    [today],
  );
}
