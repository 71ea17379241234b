import { Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { type FindOptionsWhere, In, LessThan, Not, Raw } from 'typeorm';
import type { Requester } from '#contracts/collector/v1/collector';
import type { ForgetRequest } from '#contracts/provenance/v1/provenance';
import { formatTime } from '#net';
import { type Counts, forgettingFrom, sumOfCounts } from '#provenance';
import { Clock, Failure, OpenRequest, Periodic, type RequestContext, whileWanted } from '#runtime';
import { Stores } from '../stores.js';
import { WatchRetractions } from '../watches/watch-retractions.js';
import type { StoredImport } from './storage/import.entity.js';
import { ImportRepository, SILENCE_SECONDS } from './storage/import.repository.js';

const POLL_PAUSE_MS = 2000;

/**
 * Takes data back from every store, and then from the watches. An undo is first noted in the list of imports, and any
 * collector finishes one that has been abandoned. Every step of it is safe to repeat.
 */
@Injectable()
export class Retractor implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly lifetime = new OpenRequest(Infinity);
  private readonly undoing = new Map<string, Promise<void>>();
  private readonly polling = new Periodic('finishing undone imports', POLL_PAUSE_MS, () => this.poll());

  constructor(
    private readonly imports: ImportRepository,
    private readonly stores: Stores,
    private readonly watches: WatchRetractions,
    private readonly clock: Clock,
  ) {}

  onApplicationBootstrap(): void {
    this.polling.start();
  }

  onModuleDestroy(): void {
    this.polling.stop();
    this.lifetime.cancel();
  }

  /** Throws unless the requester can undo an import. One that has been undone already will do. */
  async checkUndoable(id: string, requester: Requester | undefined, context: RequestContext): Promise<void> {
    const found = await this.imports.get(id, requester, context);
    const reason = reasonNotToUndo(found, this.clock.seconds());
    if (reason) throw new Failure('conflict', `${reason}; an admin can forget its source, ${found.source}`);
  }

  async undo(id: string, requester: Requester | undefined, context: RequestContext): Promise<void> {
    await this.checkUndoable(id, requester, context);
    await this.imports.use(context, (imports) => this.imports.markUndoing(imports, id));
    await whileWanted(this.finishUndoing(id), context);
  }

  async forget(given: ForgetRequest, context: RequestContext): Promise<Counts> {
    const { target, customer, dryRun, requestedAtMs } = forgettingFrom(given);
    const request = { ...given, requestedAtMs };
    const counts: Counts[] = [];
    for (const store of this.stores.provenance) counts.push((await store.forget(request, context)).counts);
    if (dryRun) return sumOfCounts(...counts);
    await this.watches.follow(0, context);
    if (target.kind === 'source' || target.kind === 'feed') {
      const ofTarget: FindOptionsWhere<StoredImport>[] = [{ feed: target.name }];
      if (target.kind === 'source') ofTarget.push({ source: target.name });
      for (const where of ofTarget) {
        const stored = { ...where, ...(customer && { customer }), state: In(['done', 'failed', 'stream']) };
        await this.imports.use(context, (imports) =>
          imports.update(stored, { state: 'forgotten', sketch: [] }),
        );
      }
    }
    return sumOfCounts(...counts);
  }

  /** It goes on if its caller leaves. */
  private finishUndoing(id: string): Promise<void> {
    let undoing = this.undoing.get(id);
    if (!undoing)
      this.undoing.set(id, (undoing = this.undoEverywhere(id).finally(() => this.undoing.delete(id))));
    return undoing;
  }

  private async undoEverywhere(id: string): Promise<void> {
    const context = this.lifetime;
    const where = { id, state: 'undoing' as const };
    const stored = await this.imports.use(context, (imports) => imports.findOneBy(where));
    if (!stored) return;
    const { undoUntil, startedAtMs, undoRequestedAtMs: requestedAtMs } = stored;
    const save = (fields: Partial<StoredImport>): Promise<unknown> =>
      this.imports.use(context, (imports) => imports.update(where, fields));
    try {
      for (const store of this.stores.provenance)
        await store.undo({ importId: id, undoUntil, startedAtMs, requestedAtMs }, context);
      await this.watches.follow(Math.floor(startedAtMs / 1000), context);
      await save({ state: 'undone', error: '', finishedAt: stored.finishedAt || this.clock.seconds() });
    } catch (error) {
      const { kind, message } = Failure.from(error);
      // Without a heartbeat, the next poll of any collector tries again. That is no use once the stores' logs are gone.
      const state = kind === 'expired' ? 'failed' : 'undoing';
      await save({ state, error: kind === 'internal' ? 'internal error' : message, aliveAt: 0 });
      throw error;
    }
  }

  private async poll(): Promise<void> {
    const now = this.clock.seconds();
    const abandoned = await this.imports.use(this.lifetime, async (imports) => {
      const own = In([...this.undoing.keys()]);
      if (this.undoing.size > 0) await imports.update({ id: own }, { aliveAt: now });
      await imports.update(
        { undoUntil: LessThan(now), sketch: Raw((sketch) => `${sketch} <> '{}'`) },
        { sketch: [] },
      );
      return imports.findBy({ state: 'undoing', aliveAt: LessThan(now - SILENCE_SECONDS), id: Not(own) });
    });
    // They are not waited for, so that the next poll can send their heartbeat. Each saves its own error.
    for (const { id } of abandoned) this.finishUndoing(id).catch(() => {});
  }
}

function reasonNotToUndo({ state, undoUntil }: StoredImport, now: number): string | undefined {
  if (state === 'stream') return 'a stream cannot be undone';
  if (state === 'undoing' || state === 'undone' || state === 'forgotten' || undoUntil > now) return undefined;
  return undoUntil === 0
    ? 'the import was made while RECON_UNDO_DAYS was 0'
    : `the import could be undone only until ${formatTime(undoUntil)}`;
}
