import { Injectable } from '@nestjs/common';
import { LessThanOrEqual, type Repository } from 'typeorm';
import type { RequestContext } from '#runtime';
import { Database } from '#storage';
import { SourceState } from './source.entity.js';

@Injectable()
export class SourceRepository {
  constructor(private readonly database: Database) {}

  all(context: RequestContext): Promise<SourceState[]> {
    return this.use(context, (sources) => sources.find());
  }

  named(name: string, context: RequestContext): Promise<SourceState | null> {
    return this.use(context, (sources) => sources.findOneBy({ name }));
  }

  dueAt(now: Date, context: RequestContext): Promise<SourceState[]> {
    return this.use(context, (sources) => sources.findBy({ nextRunAt: LessThanOrEqual(now) }));
  }

  /** Returns false if the name is taken. */
  insert(state: SourceState, context: RequestContext): Promise<boolean> {
    return this.use(context, async (sources) => {
      const insertion = sources.createQueryBuilder().insert().values(state).orIgnore().returning('name');
      return ((await insertion.execute()).raw as unknown[]).length > 0;
    });
  }

  /** Edits a row under its lock, so that a run's outcome and an operator's change never undo each other. */
  change(
    name: string,
    edit: (state: SourceState) => void,
    context: RequestContext,
  ): Promise<SourceState | null> {
    return this.use(context, ({ manager }) =>
      manager.transaction(async (locked) => {
        const state = await locked.findOne(SourceState, {
          where: { name },
          lock: { mode: 'pessimistic_write' },
        });
        if (!state) return null;
        edit(state);
        return locked.save(state);
      }),
    );
  }

  async delete(name: string, context: RequestContext): Promise<void> {
    await this.use(context, (sources) => sources.delete({ name }));
  }

  private use<T>(
    context: RequestContext,
    work: (sources: Repository<SourceState>) => Promise<T>,
  ): Promise<T> {
    return this.database.orm(context, (manager) => work(manager.getRepository(SourceState)));
  }
}
