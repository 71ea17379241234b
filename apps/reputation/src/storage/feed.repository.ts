import { type LoggedWrite, RowTable } from '#provenance';
import { partitionOf } from '#snapshots';
import type { Session } from '#storage';
import { Feed } from './feed.entity.js';

/** The name of the feeds' kind of snapshot, as it is stored. */
export const LISTINGS_KIND = 'listings';

export function partitionOfFeed(feed: string): string {
  return partitionOf(LISTINGS_KIND, feed);
}

/** The newest snapshot that has a category decides the feed's. */
export const FEEDS = new RowTable<{ name: string }, { category: string; category_at: number }>({
  name: 'reputation.feed',
  key: { name: 'text' },
  columns: { category: 'text', category_at: 'int8' },
  apply: (stored, given) =>
    given.category !== '' && given.category_at >= (stored?.category_at ?? 0)
      ? given
      : (stored ?? { category: '', category_at: 0 }),
});

/** Records that a snapshot of a feed was loaded. The caller must hold the write lock. */
export async function saveFeed(
  write: LoggedWrite,
  name: string,
  category: string,
  at: number,
): Promise<void> {
  await write.merge(FEEDS, partitionOfFeed(name), [[{ name }, { category, category_at: at }]]);
  await markChanged(write.session, name);
}

/** Makes every replica read a feed again. The revision is the journal's next position, which no undo can bring back. */
export async function markChanged(session: Session, name: string): Promise<void> {
  await session.run(
    'UPDATE reputation.feed SET revision = (SELECT position + 1 FROM reputation.journal_head) WHERE name = $1',
    [name],
  );
}

/** Removes a feed that has no snapshots left. */
export async function removeIfEmpty(session: Session, name: string): Promise<void> {
  await session.run(
    'DELETE FROM reputation.feed WHERE name = $1 AND NOT EXISTS (SELECT FROM reputation.series WHERE source = $1)',
    [name],
  );
}

export function readFeeds(session: Session): Promise<Feed[]> {
  return session.orm.getRepository(Feed).find({ order: { name: 'ASC' } });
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

/** Removes the notes whose periods are all gone, of some prefixes or of all, and makes every replica read the feed again. */
export async function pruneFeed(session: Session, feed: string, prefixes?: readonly string[]): Promise<void> {
  await session.run(
    `DELETE FROM reputation.entry_note AS note
     WHERE feed = $1 AND ($2::cidr[] IS NULL OR prefix = ANY ($2)) AND NOT EXISTS (
       SELECT FROM reputation.period JOIN reputation.series ON series.id = period.series
       WHERE source = $1 AND period.prefix = note.prefix
         AND since <= note.newest_at AND (until IS NULL OR until > note.oldest_at))`,
    [feed, prefixes ?? null],
  );
  await markChanged(session, feed);
}
