import { hash } from 'node:crypto';
import { Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import { Any, type FindOptionsWhere, In, LessThan, MoreThan, Not, Raw, type Repository } from 'typeorm';
import type { Requester } from '#contracts/collector/v1/collector';
import {
  Clock,
  Failure,
  integerSetting,
  log,
  messageOf,
  Periodic,
  type RequestContext,
  withTimeout,
} from '#runtime';
import { Database } from '#storage';
import { scopeFrom } from '#tenancy';
import { ImportRun, type ImportStart } from '../import-run.js';
import { type State, StoredImport } from './import.entity.js';

const DAY = 86_400;
const HEARTBEAT_PAUSE_MS = 2000;
/** An import whose collector has been silent for this many seconds is taken to have died with it. */
export const SILENCE_SECONDS = 10;
const SAVE_TIMEOUT_MS = 10_000;
const MAX_TEXT_LENGTH = 1000;
const MOST_TO_COMPARE = 500;

type Where = FindOptionsWhere<StoredImport>;
type Counts = ImportRun['counts'];

/** The imports that a requester may see and undo. An import matches if it matches any of these. */
export function managedBy(requester: Requester | undefined): Where[] {
  const { everything, customer } = scopeFrom(requester?.adminOf);
  if (everything) return [{ id: Not('') }];
  return [{ keyId: requester?.keyId ?? '' }, ...(customer ? [{ customer }] : [])];
}

/** The list of imports. It notes each as it begins, so that one whose collector is killed is there too. */
@Injectable()
export class ImportRepository implements OnModuleInit, OnModuleDestroy {
  private readonly undoDays = integerSetting('RECON_UNDO_DAYS', 30, 0, 3650);
  private readonly running = new Set<ImportRun>();
  private readonly heartbeat = new Periodic('keeping the list of imports', HEARTBEAT_PAUSE_MS, () =>
    withTimeout(SAVE_TIMEOUT_MS, (context) => this.beat(context)),
  );

  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
  ) {}

  onModuleInit(): void {
    this.heartbeat.start();
  }

  onModuleDestroy(): void {
    this.heartbeat.stop();
  }

  /** Runs work as one import, and notes how it ended. Work that never saves its run, and a dry run, leave no trace. */
  async track<T>(
    start: ImportStart,
    context: RequestContext,
    work: (run: ImportRun) => Promise<T>,
  ): Promise<T> {
    const undoUntil = this.undoDays === 0 ? 0 : this.clock.seconds() + this.undoDays * DAY;
    const run: ImportRun = new ImportRun(start, undoUntil, async () => {
      if (start.dryRun) return;
      if (this.running.has(run)) return this.saveProgress(run, context);
      const row = { ...this.rowOf(run.id, start, 'running'), ...progressOf(run), undoUntil };
      await this.use(context, (imports) => imports.insert(row));
      this.running.add(run);
    });
    try {
      const result = await work(run);
      if (this.running.has(run)) await this.finish(run, 'done', '');
      return result;
    } catch (error) {
      if (this.running.has(run)) {
        const { kind, message } = Failure.from(error);
        // If this cannot be saved either, the missing heartbeat marks the import as failed.
        await this.finish(run, 'failed', kind === 'internal' ? 'internal error' : message).catch(() => {});
      }
      throw error;
    } finally {
      this.running.delete(run);
    }
  }

  /** Adds to a stream's counts. `identity` tells it from other streams. Its records are stored, so this never throws. */
  async noteStream(
    identity: string,
    start: ImportStart,
    format: string,
    counts: Partial<Counts>,
  ): Promise<void> {
    const id = hash('sha256', `${identity} ${start.source}`).slice(0, 12);
    const now = this.clock.seconds();
    const { accepted = 0, skipped = 0, added = 0 } = counts;
    await withTimeout(SAVE_TIMEOUT_MS, (context) =>
      this.use(context, async (imports) => {
        const grown = {
          accepted: () => `accepted + ${accepted}`,
          skipped: () => `skipped + ${skipped}`,
          added: () => `added + ${added}`,
        };
        const { affected } = await imports.update(
          { id },
          { ...grown, format, state: 'stream', finishedAt: now },
        );
        if (affected) return;
        const row = { ...this.rowOf(id, start, 'stream'), accepted, skipped, added, format, finishedAt: now };
        await imports.createQueryBuilder().insert().values(row).orIgnore().updateEntity(false).execute();
      }),
    ).catch((error: unknown) =>
      log.warn(`a stream's counts are missing from the list of imports: ${messageOf(error)}`),
    );
  }

  async get(id: string, requester: Requester | undefined, context: RequestContext): Promise<StoredImport> {
    const where = managedBy(requester).map((one) => ({ ...one, id }));
    const found = /^\w+$/.test(id) && (await this.use(context, (imports) => imports.findOneBy(where)));
    if (found) return found;
    throw new Failure('not_found', 'there is no such import');
  }

  /** The imports that may have counted the same lines as a run, newest first, with their sketches. */
  overlapping(
    run: ImportRun,
    requester: Requester | undefined,
    context: RequestContext,
  ): Promise<StoredImport[]> {
    const alike: Where = {
      id: Not(In([run.id, run.start.replaces ?? ''])),
      state: In(['done', 'failed']),
      undoUntil: MoreThan(this.clock.seconds()),
      sketch: Raw((sketch) => `${sketch} && :hashes`, { hashes: run.lines.sketch }),
    };
    const where = managedBy(requester).map((one) => ({
      ...one,
      ...alike,
      customer: run.start.owner.customer,
    }));
    const select = { id: true, number: true, file: true, observations: true, sketch: true };
    return this.use(context, (imports) =>
      imports.find({ select, where, order: { number: 'DESC' }, take: MOST_TO_COMPARE }),
    );
  }

  use<T>(context: RequestContext, work: (imports: Repository<StoredImport>) => Promise<T>): Promise<T> {
    return this.database.orm(context, (orm) => work(orm.getRepository(StoredImport)));
  }

  /** The import that it replaces is marked for undoing in the same transaction, so a crash cannot leave both. */
  private async finish(run: ImportRun, state: 'done' | 'failed', error: string): Promise<void> {
    const finishedAt = this.clock.seconds();
    const { observations, sketch } = run.lines;
    const fields = { ...progressOf(run), state, error: storable(error), finishedAt, observations, sketch };
    await withTimeout(SAVE_TIMEOUT_MS, (context) =>
      this.database.transaction(context, async ({ orm }) => {
        const { affected } = await orm.update(
          StoredImport,
          { id: run.id, state: In(['running', 'failed']) },
          fields,
        );
        if (state !== 'done') return;
        if (!affected) throw new Failure('conflict', `the import ${run.id} has been undone`);
        if (run.start.replaces) await this.markUndoing(orm.getRepository(StoredImport), run.start.replaces);
      }),
    );
  }

  async markUndoing(imports: Repository<StoredImport>, id: string): Promise<void> {
    await imports.update(
      { id, state: In(['running', 'done', 'failed']) },
      {
        state: 'undoing',
        undoRequestedAtMs: this.clock.milliseconds(),
        aliveAt: this.clock.seconds(),
        sketch: [],
      },
    );
  }

  private async saveProgress(run: ImportRun, context: RequestContext): Promise<void> {
    const fields = { ...progressOf(run), aliveAt: this.clock.seconds() };
    await this.use(context, (imports) => imports.update({ id: run.id, state: 'running' }, fields));
  }

  private async beat(context: RequestContext): Promise<void> {
    for (const run of this.running) await this.saveProgress(run, context);
    const now = this.clock.seconds();
    await this.use(context, async (imports) => {
      await imports.update(
        {
          state: 'running',
          aliveAt: LessThan(now - SILENCE_SECONDS),
          id: Not(Any(Array.from(this.running, ({ id }) => id))),
        },
        { state: 'failed', error: 'it was cut off when its collector stopped', finishedAt: () => 'alive_at' },
      );
    });
  }

  private rowOf(
    id: string,
    { file, owner, keyId, source, replaces = '' }: ImportStart,
    state: State,
  ): Omit<StoredImport, 'number'> {
    return {
      id,
      file: storable(file),
      format: '',
      source,
      feed: '',
      keyId: storable(keyId),
      ...owner,
      state,
      replaces,
      error: '',
      startedAtMs: this.clock.milliseconds(),
      aliveAt: this.clock.seconds(),
      finishedAt: 0,
      undoUntil: 0,
      undoRequestedAtMs: 0,
      accepted: 0,
      skipped: 0,
      added: 0,
      retired: 0,
      observations: 0,
      sketch: [],
    };
  }
}

function progressOf({ format, source, feed, counts }: ImportRun): Partial<StoredImport> {
  return { format, source, feed, ...counts };
}

/** Text that PostgreSQL can hold and a terminal can show. An overlong one ends in an ellipsis. */
function storable(text: string): string {
  const cut = text.length > MAX_TEXT_LENGTH ? `${text.slice(0, MAX_TEXT_LENGTH)}…` : text;
  return cut.replace(/\p{Cc}/gu, '\uFFFD').toWellFormed();
}
