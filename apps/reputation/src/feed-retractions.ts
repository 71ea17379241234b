import { Injectable } from '@nestjs/common';
import type { UndoRequest } from '#contracts/provenance/v1/provenance';
import type { Prefix } from '#net';
import { type Counts, type Forgetting, Retractions, type UndoHost, UndoLog } from '#provenance';
import type { RequestContext } from '#runtime';
import {
  type JournalEntry,
  liesInside,
  RETRACTED,
  SnapshotRetractions,
  Snapshots,
  type SnapshotsNamed,
} from '#snapshots';
import { Database, Journal, type Session } from '#storage';
import { LISTINGS } from './feed-snapshots.js';
import { ENTRY_NOTES } from './storage/entry-note.repository.js';
import { FEEDS, markChanged, pruneFeed, removeIfEmpty } from './storage/feed.repository.js';

/** Undoes imports of feeds, and forgets feeds, sources and the listings of addresses. */
@Injectable()
export class FeedRetractions implements Retractions {
  private readonly host: UndoHost;

  constructor(
    private readonly database: Database,
    private readonly journal: Journal<JournalEntry>,
    private readonly snapshots: Snapshots,
    private readonly retractions: SnapshotRetractions,
    private readonly undoLog: UndoLog,
  ) {
    this.host = {
      tables: [retractions.table, ENTRY_NOTES, FEEDS],
      lock: (session) => journal.lock(session),
      async afterRestoring(session, partitions) {
        for (const feed of partitions.map((partition) => partition.split(' ')[1]!)) {
          await removeIfEmpty(session, feed);
          await markChanged(session, feed);
        }
        await journal.append(session, RETRACTED);
      },
    };
  }

  async undo(request: UndoRequest, context: RequestContext): Promise<void> {
    await this.undoLog.undo(request, this.host, context);
    await this.snapshots.refresh(context);
  }

  async forget({ target, customer, dryRun }: Forgetting, context: RequestContext): Promise<Counts> {
    // Feeds belong to no customer, and list no names.
    if (customer !== '' || target.kind === 'name') return {};
    const counts = await (target.kind === 'address'
      ? this.database.transaction(context, (session) => this.forgetInside(session, target.prefix, dryRun))
      : this.forgetNamed(target, dryRun, context));
    await this.snapshots.refresh(context);
    return counts;
  }

  private async forgetNamed(
    target: SnapshotsNamed,
    dryRun: boolean,
    context: RequestContext,
  ): Promise<Counts> {
    const counts = await this.database.transaction(context, (session) =>
      this.retractions.count(session, target),
    );
    if (dryRun) return counts;
    if (target.kind === 'source') await this.undoLog.undoSource(target.name, '', this.host, context);
    await this.database.transaction(context, async (session) => {
      await this.journal.lock(session);
      for (const feed of await this.retractions.forget(session, target)) {
        await pruneFeed(session, feed);
        await removeIfEmpty(session, feed);
      }
      await this.journal.append(session, RETRACTED);
    });
    return counts;
  }

  private async forgetInside(session: Session, prefix: Prefix, dryRun: boolean): Promise<Counts> {
    if (!dryRun) {
      await this.journal.lock(session);
      await this.undoLog.scrub(session, ENTRY_NOTES, (row) =>
        liesInside(ENTRY_NOTES.keyOf(row[0]).prefix, prefix) ? undefined : row,
      );
    }
    return { listings: await this.retractions.forgetInside(session, LISTINGS, prefix, dryRun) };
  }
}
