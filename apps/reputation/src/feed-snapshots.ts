import type { Feed as FeedSummary } from '#contracts/reputation/v1/reputation';
import type { SeriesTable, SnapshotKind, Snapshots } from '#snapshots';
import type { Session } from '#storage';
import { type NoteSpan, readNotes } from './storage/entry-note.repository.js';
import type { Feed } from './storage/feed.entity.js';
import {
  LISTINGS_KIND,
  PRECEDES_RELISTING,
  pruneFeed,
  readFeeds,
  readLastChange,
} from './storage/feed.repository.js';

/** One feed as it is cached in memory, with everything that lookups need. */
export interface CachedFeed extends Readonly<Omit<Feed, 'categoryAt'>> {
  /** One for each address family. */
  readonly tables: readonly SeriesTable[];
  readonly notes: ReadonlyMap<string, readonly NoteSpan[]>;
  readonly changedAt: number;
}

/** Feeds as a kind of snapshot. Their notes are read together with their tables, so the two always agree. */
class FeedSnapshots implements SnapshotKind {
  readonly name = LISTINGS_KIND;
  readonly caches = 'history';
  readonly keptByPruning = PRECEDES_RELISTING;
  readonly onPrune = pruneFeed;
  private readonly feeds = new WeakMap<readonly SeriesTable[], CachedFeed[]>();

  /** The cached feeds, in order of name. */
  feedsIn(snapshots: Snapshots): readonly CachedFeed[] {
    return this.feeds.get(snapshots.tables(this)) ?? [];
  }

  async onRefresh(
    session: Session,
    all: readonly SeriesTable[],
    before: readonly SeriesTable[],
  ): Promise<void> {
    const known = new Map(this.feeds.get(before)?.map((feed) => [feed.name, feed]));
    const feeds: CachedFeed[] = [];
    for (const feed of await readFeeds(session)) {
      const tables = all.filter(({ series }) => series.source === feed.name);
      const previous = known.get(feed.name);
      if (previous?.revision === feed.revision) {
        feeds.push(previous);
        continue;
      }
      const ids = tables.map(({ series }) => series.id);
      const notes = await readNotes(session, feed.name);
      const { name, category, revision } = feed;
      feeds.push({ name, category, revision, tables, notes, changedAt: await readLastChange(session, ids) });
    }
    this.feeds.set(all, feeds);
  }
}

export const LISTINGS = new FeedSnapshots();

export function summaryOf({ name, category, tables, changedAt }: CachedFeed): FeedSummary {
  return {
    name,
    category,
    entries: tables.reduce((sum, { series }) => sum + series.size, 0),
    asOf: Math.max(...tables.map(({ series }) => series.times.at(-1)!)),
    changedAt,
    snapshots: new Set(tables.flatMap(({ series }) => series.times)).size,
  };
}
