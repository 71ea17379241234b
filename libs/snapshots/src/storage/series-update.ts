import type { SnapshotOutcome } from '#contracts/snapshot/v1/snapshot';
import type { Family } from '#net';
import type { Session } from '#storage';
import type { FamilyChange } from '../changes.js';

/** Where a snapshot falls among the others of its series. */
interface SnapshotPosition {
  readonly series: string;
  readonly family: Family;
  readonly at: number;
  /** The time of the snapshot that follows it, if one is known. */
  readonly next: string | null;
  /** How many entries the series had at that time, before this snapshot is applied. */
  readonly entriesBefore: number;
}

/**
 * Applies a staged snapshot to one series. It replaces the series' entries for the span from the snapshot's time up
 * to the next known snapshot. Periods start and end only at snapshots, so each covers all of that span or none of
 * it, and the history does not depend on the order in which snapshots arrive.
 */
export class SeriesUpdate {
  private constructor(
    private readonly session: Session,
    private readonly schema: string,
    private readonly position: SnapshotPosition,
  ) {}

  static async at(
    session: Session,
    schema: string,
    { kind, source, family }: { kind: string; source: string; family: Family },
    at: number,
  ): Promise<SeriesUpdate> {
    const [row] = await session.rows<[string, string | null, string | null]>(
      `WITH known AS (SELECT id FROM ${schema}.series WHERE (kind, source, family) = ($1, $2, $3)),
         created AS (
           INSERT INTO ${schema}.series (kind, source, family)
           SELECT $1, $2, $3 WHERE NOT EXISTS (TABLE known) RETURNING id)
       SELECT id,
         (SELECT min(at) FROM ${schema}.snapshot WHERE series = id AND at > $4),
         (SELECT entries FROM ${schema}.snapshot WHERE series = id AND at <= $4 ORDER BY at DESC LIMIT 1)
       FROM (TABLE known UNION ALL TABLE created) AS found`,
      [kind, source, family, at],
    );
    const [series, next, entries] = row!;
    return new SeriesUpdate(session, schema, { series, family, at, next, entriesBefore: Number(entries) });
  }

  async applyStaged(importedFrom: string): Promise<{ outcome: SnapshotOutcome; change: FamilyChange }> {
    const { session, schema } = this;
    const { series, at, next, entriesBefore } = this.position;
    const [added, retired] = await this.findDifference();
    if (retired.count > 0) await this.cutRetired();
    if (added.count > 0) await this.joinAdded();
    if (added.count + retired.count > 0) {
      await session.run(
        `UPDATE ${schema}.series SET revision = revision + 1,
           lengths = ARRAY(SELECT unnest(lengths) UNION SELECT DISTINCT masklen(prefix) FROM pg_temp.difference)
         WHERE id = $1`,
        [series],
      );
    }
    const entries = entriesBefore + added.count - retired.count;
    await session.run(
      `INSERT INTO ${schema}.snapshot (series, at, entries, imported_from) VALUES ($1, $2, $3, $4)
       ON CONFLICT (series, at) DO UPDATE SET entries = $3, imported_from = $4`,
      [series, at, entries, importedFrom],
    );
    await session.run('DROP TABLE pg_temp.difference');
    return {
      outcome: { entries, added: added.count, retired: retired.count },
      change: { newest: next === null, added: added.prefixes, retired: retired.prefixes },
    };
  }

  /** Fills the table `difference` with the added entries, which have no `since`, and the retired ones. */
  private async findDifference(): Promise<[added: PrefixList, retired: PrefixList]> {
    const { series, family, at } = this.position;
    await this.session.run(
      `CREATE TEMPORARY TABLE difference ON COMMIT DROP AS
       SELECT prefix, value, held.since
       FROM (
         SELECT prefix, coalesce(string_agg(DISTINCT value, E'\\n' ORDER BY value), '') AS value
         FROM pg_temp.staged WHERE family(prefix) = $2 GROUP BY prefix
       ) AS given FULL JOIN (
         SELECT prefix, value, since FROM ${this.schema}.period
         WHERE series = $1 AND since <= $3 AND (until IS NULL OR until > $3)
       ) AS held USING (prefix, value)
       WHERE given.prefix IS NULL OR held.prefix IS NULL`,
      [series, family, at],
    );
    await this.session.run('ANALYZE pg_temp.difference (since)');
    return [await this.listDifference('since IS NULL'), await this.listDifference('since IS NOT NULL')];
  }

  private async listDifference(condition: string): Promise<PrefixList> {
    const [row] = await this.session.rows<[string, string | null]>(
      `SELECT count(*), string_agg(prefix::text, ' ') FROM pg_temp.difference WHERE ${condition}`,
    );
    return { count: Number(row![0]), prefixes: row![1] ?? '' };
  }

  /** Removes the span from the period of each retired entry, and keeps the parts before and after it. */
  private async cutRetired(): Promise<void> {
    await this.rewrite(
      `WITH cut AS (
         DELETE FROM ${this.schema}.period USING pg_temp.difference
         WHERE series = $1 AND (period.prefix, period.since) = (difference.prefix, difference.since)
         RETURNING period.*)
       INSERT INTO ${this.schema}.period (series, prefix, value, since, until)
       SELECT series, prefix, value, since, $2::bigint FROM cut WHERE since < $2
       UNION ALL
       SELECT series, prefix, value, $3::bigint, until FROM cut WHERE $3 IS NOT NULL AND (until IS NULL OR until > $3)`,
    );
  }

  /** Adds a period over the span for each new entry, merged with any adjoining period of the same entry. */
  private async joinAdded(): Promise<void> {
    await this.rewrite(
      `WITH added AS NOT MATERIALIZED (SELECT prefix, value FROM pg_temp.difference WHERE since IS NULL),
         touching AS (
           DELETE FROM ${this.schema}.period USING added
           WHERE series = $1 AND (period.prefix, period.value) = (added.prefix, added.value)
             AND (until = $2 OR since = $3)
           RETURNING period.*)
       INSERT INTO ${this.schema}.period (series, prefix, value, since, until)
       SELECT $1, added.prefix, added.value, coalesce(earlier.since, $2),
         CASE WHEN later.prefix IS NULL THEN $3 ELSE later.until END
       FROM added
       LEFT JOIN touching AS earlier ON earlier.prefix = added.prefix AND earlier.until = $2
       LEFT JOIN touching AS later ON later.prefix = added.prefix AND later.since = $3`,
    );
  }

  private async rewrite(sql: string): Promise<void> {
    const { series, at, next } = this.position;
    await this.session.run(sql, [series, at, next]);
  }
}

/** Some prefixes, joined by spaces as the journal stores them. */
interface PrefixList {
  readonly count: number;
  readonly prefixes: string;
}
