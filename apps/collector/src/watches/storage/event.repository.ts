import { Injectable } from '@nestjs/common';
import { Any, IsNull, LessThan, LessThanOrEqual, MoreThan, type Repository } from 'typeorm';
import type { RequestContext } from '#runtime';
import { Database } from '#storage';
import { StoredEvent } from './event.entity.js';

/** Reads events and tracks their delivery. New events are written by `WatchState`, in their watch's transaction. */
@Injectable()
export class EventRepository {
  constructor(private readonly database: Database) {}

  /** The events of some watches whose IDs are above `after`, oldest first. */
  list(
    watchIds: readonly string[],
    after: number,
    limit: number,
    context: RequestContext,
  ): Promise<StoredEvent[]> {
    const where = { watchId: Any(watchIds), id: MoreThan(after) };
    return this.use(context, (events) => events.find({ where, order: { id: 'ASC' }, take: limit }));
  }

  /** The IDs of the watches that have a delivery due. */
  watchesDue(now: number, context: RequestContext): Promise<string[]> {
    return this.use(context, async (events) => {
      const rows = await events
        .createQueryBuilder('event')
        .select('event.watchId', 'id')
        .distinct()
        .where({ nextAttemptAt: LessThanOrEqual(now) })
        .getRawMany<{ id: string }>();
      return rows.map(({ id }) => id);
    });
  }

  /** Takes a watch's next due event and counts an attempt. If this collector dies, the event is due again at `until`. */
  claim(watchId: string, now: number, until: number, context: RequestContext): Promise<StoredEvent | null> {
    return this.use(context, ({ manager }) =>
      manager.transaction(async (transaction) => {
        const event = await transaction.findOne(StoredEvent, {
          where: { watchId, nextAttemptAt: LessThanOrEqual(now) },
          order: { nextAttemptAt: 'ASC', id: 'ASC' },
          lock: { mode: 'pessimistic_write', onLocked: 'skip_locked' },
        });
        if (!event) return null;
        const claimed = { attempts: event.attempts + 1, nextAttemptAt: until };
        await transaction.update(StoredEvent, { id: event.id }, claimed);
        return Object.assign(event, claimed);
      }),
    );
  }

  async markDelivered(id: number, deliveredAt: number, context: RequestContext): Promise<void> {
    await this.use(context, (events) =>
      events.update({ id }, { deliveredAt, nextAttemptAt: null, lastError: '' }),
    );
  }

  /** With a `nextAttemptAt` of null, the delivery is given up on. */
  async markFailed(
    id: number,
    lastError: string,
    nextAttemptAt: number | null,
    context: RequestContext,
  ): Promise<void> {
    await this.use(context, (events) =>
      events.update({ id, deliveredAt: IsNull() }, { lastError, nextAttemptAt }),
    );
  }

  /** Removes some watches' events from before a time, except those that a webhook is still to get. Says how many. */
  prune(
    watchIds: readonly string[],
    before: number,
    dryRun: boolean,
    context: RequestContext,
  ): Promise<number> {
    const old = { watchId: Any(watchIds), at: LessThan(before), nextAttemptAt: IsNull() };
    return this.use(context, async (events) =>
      dryRun ? events.countBy(old) : ((await events.delete(old)).affected ?? 0),
    );
  }

  private use<T>(context: RequestContext, work: (events: Repository<StoredEvent>) => Promise<T>): Promise<T> {
    return this.database.orm(context, (manager) => work(manager.getRepository(StoredEvent)));
  }
}
