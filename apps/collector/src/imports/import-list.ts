import { Injectable } from '@nestjs/common';
import { In, LessThan, Not } from 'typeorm';
import type { Requester } from '#contracts/collector/v1/collector';
import {
  type Import,
  ImportState,
  type ListImportsRequest,
  type ListImportsResponse,
  type PruneHistoryRequest,
} from '#contracts/collector/v1/imports';
import { parseCustomer, parseSourceName } from '#net';
import { type Counts, sumOfCounts } from '#provenance';
import { Clock, cutoffFrom, invalidField, parseField, type RequestContext } from '#runtime';
import { WatchRetractions } from '../watches/watch-retractions.js';
import type { State, StoredImport } from './storage/import.entity.js';
import { ImportRepository, managedBy } from './storage/import.repository.js';

const DEFAULT_LIMIT = 100;
const MAX_LIMIT = 1000;
/** The source that `recon up --sample` imports under. */
const SAMPLE = 'sample';

const STATES: Record<State, ImportState> = {
  running: ImportState.RUNNING,
  done: ImportState.DONE,
  failed: ImportState.FAILED,
  undoing: ImportState.UNDOING,
  undone: ImportState.UNDONE,
  forgotten: ImportState.FORGOTTEN,
  stream: ImportState.STREAM,
};

/** Answers questions about the list of imports, and prunes it. */
@Injectable()
export class ImportList {
  constructor(
    private readonly imports: ImportRepository,
    private readonly watches: WatchRetractions,
    private readonly clock: Clock,
  ) {}

  async page(
    { requester, source, limit: given, cursor }: ListImportsRequest,
    context: RequestContext,
  ): Promise<ListImportsResponse> {
    if (given > MAX_LIMIT) throw invalidField('limit', `must be ${MAX_LIMIT} at most`);
    if (!/^\d{0,15}$/.test(cursor))
      throw invalidField('cursor', 'is not one that a list of imports returned');
    const limit = given || DEFAULT_LIMIT;
    const filter = source && { source: parseField('source', parseSourceName, source) };
    const all = managedBy(requester).map((where) => ({ ...where, ...filter }));
    const where = cursor ? all.map((one) => ({ ...one, number: LessThan(Number(cursor)) })) : all;
    return this.imports.use(context, async (imports) => {
      const found = await imports.find({ where, order: { number: 'DESC' }, take: limit + 1 });
      return {
        imports: found.slice(0, limit).map((one) => this.toMessage(one)),
        total: await imports.countBy(all),
        nextCursor: found.length > limit ? String(found[limit - 1]!.number) : '',
      };
    });
  }

  async get(id: string, requester: Requester | undefined, context: RequestContext): Promise<Import> {
    return this.toMessage(await this.imports.get(id, requester, context));
  }

  hasSample(context: RequestContext): Promise<boolean> {
    return this.imports.use(context, (imports) =>
      imports.existsBy({ source: SAMPLE, state: In(['running', 'done']) }),
    );
  }

  async prune(request: PruneHistoryRequest, context: RequestContext): Promise<Counts> {
    const before = cutoffFrom(request.before, this.clock);
    const customer = request.customer && parseField('customer', parseCustomer, request.customer);
    const old = {
      ...(customer && { customer }),
      // The sample's imports say that it is loaded, and pruning does not remove all of it.
      source: Not(SAMPLE),
      state: Not(In(['running', 'undoing'])),
      finishedAt: LessThan(before),
      undoUntil: LessThan(this.clock.seconds()),
    };
    return sumOfCounts({
      events: await this.watches.pruneEvents(before, customer, request.dryRun, context),
      imports: await this.imports.use(context, async (imports) =>
        request.dryRun ? imports.countBy(old) : ((await imports.delete(old)).affected ?? 0),
      ),
    });
  }

  private toMessage(stored: StoredImport): Import {
    const { id, file, format, source, keyId, customer, tlp, state, finishedAt, undoUntil, error, replaces } =
      stored;
    const { accepted, skipped, added, retired } = stored;
    const canBeUndone = undoUntil > this.clock.seconds() && ['running', 'done', 'failed'].includes(state);
    return {
      id,
      file,
      format,
      source,
      keyId,
      owner: { customer, tlp },
      state: STATES[state],
      startedAt: Math.floor(stored.startedAtMs / 1000),
      finishedAt,
      undoUntil: canBeUndone ? undoUntil : 0,
      accepted,
      skipped,
      added,
      retired,
      error,
      replaces,
    };
  }
}
