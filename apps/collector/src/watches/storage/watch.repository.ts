import { Injectable } from '@nestjs/common';
import { type FindOptionsWhere, In, LessThan } from 'typeorm';
import type { Scope } from '#contracts/tenancy/v1/tenancy';
import { Clock, type RequestContext } from '#runtime';
import { Database } from '#storage';
import { WatchState } from './watch-state.js';
import { StoredWatch } from './watch.entity.js';

export interface Viewer extends Scope {
  readonly keyId: string;
}

export type PositionField = 'namesPosition' | 'listingsPosition';

const OLDEST_FIRST = { createdAt: 'ASC', id: 'ASC' } as const;

@Injectable()
export class WatchRepository {
  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
  ) {}

  find(where: FindOptionsWhere<StoredWatch>, context: RequestContext): Promise<StoredWatch[]> {
    return this.database.orm(context, (orm) => orm.find(StoredWatch, { where, order: OLDEST_FIRST }));
  }

  /** Stores a watch together with its baseline. */
  create(
    watch: StoredWatch,
    takeBaseline: (state: WatchState) => Promise<void>,
    context: RequestContext,
  ): Promise<void> {
    return this.database.orm(context, (orm) =>
      orm.transaction(async (transaction) => {
        await transaction.insert(StoredWatch, watch);
        await takeBaseline(new WatchState(transaction, watch.id, undefined));
      }),
    );
  }

  /**
   * Locks a watch against other collectors, and runs `work` on its current row. The changes to its state, its new
   * events and the fields that `work` returns are committed together. Does nothing if the watch has been deleted.
   */
  withLock(
    id: string,
    context: RequestContext,
    work: (watch: StoredWatch, state: WatchState) => Promise<Partial<StoredWatch>>,
  ): Promise<void> {
    return this.database.orm(context, (orm) =>
      orm.transaction(async (transaction) => {
        const watch = await transaction.findOne(StoredWatch, {
          where: { id },
          lock: { mode: 'pessimistic_write' },
        });
        if (!watch) return;
        const state = new WatchState(transaction, id, []);
        const fields = await work(watch, state);
        if (Object.keys(fields).length > 0) await transaction.update(StoredWatch, { id }, fields);
        await state.recordEvents(this.clock.seconds(), watch.webhookUrl !== '');
      }),
    );
  }

  /** Moves watches past journal entries that do not concern them. */
  async skipTo(
    field: PositionField,
    position: number,
    watches: readonly StoredWatch[],
    context: RequestContext,
  ): Promise<void> {
    if (watches.length === 0) return;
    const where = { id: In(watches.map(({ id }) => id)), [field]: LessThan(position) };
    const followed = field === 'listingsPosition' && { listingsFollowedAt: this.clock.seconds() };
    await this.update(where, { [field]: position, ...followed }, context);
  }

  async update(
    where: FindOptionsWhere<StoredWatch>,
    fields: Partial<StoredWatch>,
    context: RequestContext,
  ): Promise<void> {
    await this.database.orm(context, (orm) => orm.update(StoredWatch, where, fields));
  }

  async delete(id: string, context: RequestContext): Promise<void> {
    await this.database.orm(context, (orm) => orm.delete(StoredWatch, { id }));
  }
}

export function visibleTo({ everything, customer, keyId }: Viewer): FindOptionsWhere<StoredWatch> {
  if (everything) return {};
  return customer === '' ? { customer, keyId, seesEverything: false } : { customer };
}
