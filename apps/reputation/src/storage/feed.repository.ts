import type { Session } from '#storage';

/** What is known of a feed apart from its listings. It is written with each snapshot, in that one's transaction. */
export interface Feed {
  readonly name: string;
  /** What it lists, such as "attacks". Empty when unknown. */
  readonly category: string;
  /** Grows with each load, so that replicas read only the feeds that changed. */
  readonly revision: number;
}

/** The newest snapshot that has a category decides it. */
export async function saveFeed(session: Session, name: string, category: string, at: number): Promise<void> {
  await session.run(
    `INSERT INTO reputation.feed (name, category, category_at) VALUES ($1, '', 0)
     ON CONFLICT (name) DO UPDATE SET revision = feed.revision + 1`,
    [name],
  );
  await session.run(
    `UPDATE reputation.feed SET category = $2, category_at = $3
     WHERE name = $1 AND $2 <> '' AND category_at <= $3`,
    [name, category, at],
  );
}

export async function readFeeds(session: Session): Promise<Feed[]> {
  const rows = await session.rows<[string, string, string]>(
    'SELECT name, category, revision FROM reputation.feed ORDER BY name',
  );
  return rows.map(([name, category, revision]) => ({ name, category, revision: Number(revision) }));
}

/** When a period of any of these series last began or ended. 0 if they have none. */
export async function readLastChange(session: Session, series: readonly number[]): Promise<number> {
  const [row] = await session.rows<[string | null]>(
    'SELECT max(coalesce(until, since)) FROM reputation.period WHERE series = ANY ($1)',
    [series],
  );
  return Number(row![0]);
}

/**
 * An SQL condition for the periods that pruning must keep. A feed may delist an entry, and later list it again with
 * its original first date. Only the earlier period then shows that there was a gap: without it, the later period
 * would appear to start at that original date. So the earlier period is kept for as long as the later one.
 */
export const PRECEDES_RELISTING = `
  EXISTS (
    SELECT FROM reputation.entry_note AS note
    WHERE note.feed = $1 AND note.prefix = period.prefix
      AND note.first_seen BETWEEN 1 AND period.until AND note.newest_at >= period.until)
  AND NOT EXISTS (
    SELECT FROM reputation.period AS later
    WHERE (later.series, later.prefix) = (period.series, period.prefix)
      AND later.since > period.since AND later.until < $2)`;

/** Removes the notes whose periods have all been pruned, and makes every replica read the feed again. */
export async function pruneFeed(session: Session, feed: string, prefixes: readonly string[]): Promise<void> {
  await session.run(
    `DELETE FROM reputation.entry_note AS note
     WHERE feed = $1 AND prefix = ANY ($2::cidr[]) AND NOT EXISTS (
       SELECT FROM reputation.period JOIN reputation.series ON series.id = period.series
       WHERE source = $1 AND period.prefix = note.prefix
         AND since <= note.newest_at AND (until IS NULL OR until > note.oldest_at))`,
    [feed, prefixes],
  );
  await session.run('UPDATE reputation.feed SET revision = revision + 1 WHERE name = $1', [feed]);
}
