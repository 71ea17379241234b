import { LessThanOrEqual } from 'typeorm';
import type { Session } from '#storage';
import { Feed } from './feed.entity.js';

/**
 * Records that a snapshot of a feed was loaded. The newest snapshot that has a category decides the feed's.
 * The caller must hold the write lock.
 */
export async function saveFeed(session: Session, name: string, category: string, at: number): Promise<void> {
  const feeds = session.orm.getRepository(Feed);
  if (await feeds.existsBy({ name })) await feeds.increment({ name }, 'revision', 1);
  else await feeds.insert({ name, category: '', categoryAt: '0' });
  const categoryAt = String(at);
  if (category !== '')
    await feeds.update({ name, categoryAt: LessThanOrEqual(categoryAt) }, { category, categoryAt });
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
  await session.orm.getRepository(Feed).increment({ name: feed }, 'revision', 1);
}
