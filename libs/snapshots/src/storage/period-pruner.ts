import type { RequestContext } from '#runtime';
import type { Database, Journal, Session } from '#storage';
import type { JournalEntry } from '../changes.js';
import type { SnapshotKind } from '../snapshot.js';

const BATCH_ROWS = 10_000;
const FIRST_PREFIX = '0.0.0.0/0';

/** A range of one series' prefixes. It excludes `to`, which is null for the last range. */
interface Range {
  readonly series: string;
  readonly source: string;
  readonly from: string;
  readonly to: string | null;
}

/** Removes the periods that ended before a time. It works in batches, so that loads can take the write lock between. */
export class PeriodPruner {
  constructor(
    private readonly database: Database,
    private readonly journal: Journal<JournalEntry>,
    private readonly before: number,
    private readonly context: RequestContext,
  ) {}

  /** Yields the number of periods in each batch. */
  async *prune(kind: SnapshotKind, dryRun: boolean): AsyncGenerator<number> {
    const { database, before, context } = this;
    const ended = `FROM ${database.schema}.period
      WHERE $1::text IS NOT NULL AND until < $2 AND series = $3 AND prefix >= $4::cidr
        AND ($5::cidr IS NULL OR prefix < $5) AND NOT (${kind.keptByPruning ?? 'false'})`;
    for await (const range of this.ranges(kind)) {
      const { series, source, from, to } = range;
      const values = [source, before, series, from, to];
      const [row] = await database.rows<[string]>(`SELECT count(*) ${ended}`, values, context);
      const found = Number(row![0]);
      yield dryRun || found === 0
        ? found
        : await this.journal.write(context, async (session) => {
            const prefixes = await removePeriods(session, database.schema, ended, values);
            await this.afterRemoval(session, kind, range, prefixes);
            return { entry: { source, at: before, families: [] }, result: prefixes.length };
          });
    }
  }

  private async *ranges(kind: SnapshotKind): AsyncGenerator<Range> {
    const { database, context } = this;
    const all = await database.rows<[string, string]>(
      `SELECT id, source FROM ${database.schema}.series WHERE kind = $1 ORDER BY id`,
      [kind.name],
      context,
    );
    for (const [series, source] of all) {
      for (let from: string | null = FIRST_PREFIX; from !== null;) {
        const next: [string][] = await database.rows(
          `SELECT prefix FROM ${database.schema}.period WHERE series = $1 AND prefix > $2::cidr
           ORDER BY prefix OFFSET ${BATCH_ROWS} LIMIT 1`,
          [series, from],
          context,
        );
        const to = next[0]?.[0] ?? null;
        yield { series, source, from, to };
        from = to;
      }
    }
  }

  private async afterRemoval(
    session: Session,
    kind: SnapshotKind,
    { series, source }: Range,
    prefixes: readonly string[],
  ): Promise<void> {
    await kind.onPrune?.(session, source, prefixes);
    // Pruning does not change a cache of current entries, and a routing table is slow to read again.
    if (kind.caches !== 'history') return;
    await session.run(`UPDATE ${this.database.schema}.series SET revision = revision + 1 WHERE id = $1`, [
      series,
    ]);
  }
}

/**
 * Deletes periods and returns their prefixes. It also corrects each snapshot's count of entries, because the count
 * of a snapshot that arrives late is computed from the one before it. `periods` is a FROM clause, whose series is $3.
 */
export async function removePeriods(
  session: Session,
  schema: string,
  periods: string,
  values: readonly unknown[],
): Promise<string[]> {
  const rows = await session.rows<[string]>(
    `WITH gone AS (DELETE ${periods} RETURNING prefix, since, until),
       steps AS (
         SELECT at, sum(step) AS step FROM gone, LATERAL (VALUES (since, 1), (until, -1)) AS edge (at, step) GROUP BY at),
       lost AS (
         SELECT at, sum(step) OVER (ORDER BY at) AS entries
         FROM ${schema}.snapshot LEFT JOIN steps USING (at) WHERE series = $3),
       recounted AS (
         UPDATE ${schema}.snapshot SET entries = snapshot.entries - lost.entries FROM lost
         WHERE series = $3 AND snapshot.at = lost.at AND lost.entries > 0)
     SELECT prefix FROM gone`,
    values,
  );
  return rows.map(([prefix]) => prefix);
}
