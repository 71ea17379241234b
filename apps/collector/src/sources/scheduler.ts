import { Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import {
  Clock,
  counter,
  Failure,
  log,
  messageOf,
  Periodic,
  type RequestContext,
  withTimeout,
} from '#runtime';
import { JobQueue, type Queue } from '../job-queue.js';
import type { Definition } from './definition.js';
import { Definitions } from './definitions.js';
import { Downloads } from './downloads.js';
import { Fetchers } from './fetchers.js';
import { recordFailure, recordSuccess } from './outcomes.js';
import type { SourceState } from './storage/source.entity.js';
import { SourceRepository } from './storage/source.repository.js';

const POLL_INTERVAL_MS = 1000;
const DATABASE_TIMEOUT_MS = 10_000;
// How long a source with a backlog may keep its worker before other sources get it.
const TIME_SLICE_MS = 30_000;
// The time allowed for the stores to apply a file after its last byte has arrived.
const APPLY_SECONDS = 900;

type SaveOutcome = (state: SourceState, now: number) => void;

/**
 * Runs the sources that are due. Every collector polls for them, and the queue accepts one job for each source. A
 * source stays due until its outcome is saved, so a run that dies with its collector is started again.
 */
@Injectable()
export class Scheduler implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly queue: Queue<{ name: string }>;
  private readonly runs = counter('source_runs_total', 'Runs of a source.', ['source', 'outcome']);
  private readonly polling = new Periodic('looking for due sources', POLL_INTERVAL_MS, () =>
    withTimeout(DATABASE_TIMEOUT_MS, (context) => this.queueDue(context)),
  );

  constructor(
    private readonly repository: SourceRepository,
    private readonly definitions: Definitions,
    private readonly fetchers: Fetchers,
    private readonly clock: Clock,
    jobs: JobQueue,
    { limits }: Downloads,
  ) {
    const expireInSeconds = Math.ceil(limits.timeoutMs / 1000) + APPLY_SECONDS;
    const settings = { concurrency: 4, retryLimit: 0, expireInSeconds, deleteAfterSeconds: 3600 };
    this.queue = jobs.queue('sources', settings, async ({ name }, context) => {
      const sliceEndsAt = clock.milliseconds() + TIME_SLICE_MS;
      while (clock.milliseconds() < sliceEndsAt && (await this.runIfDue(name, context)));
    });
  }

  onApplicationBootstrap(): void {
    this.polling.start();
  }

  onModuleDestroy(): void {
    this.polling.stop();
  }

  async queueDue(context: RequestContext): Promise<void> {
    for (const state of await this.repository.dueAt(new Date(this.clock.milliseconds()), context)) {
      if (this.definitions.of(state)) await this.queue.send(state.name, { name: state.name });
    }
  }

  /** Returns whether the source ran. Its row is read again, because another job may have just finished the same run. */
  private async runIfDue(name: string, context: RequestContext): Promise<boolean> {
    const state = await this.repository.named(name, context);
    const definition = state && this.definitions.of(state);
    if (!definition || (state.nextRunAt?.getTime() ?? Infinity) > this.clock.milliseconds()) return false;
    const record = await this.attempt(state, definition, context);
    const save = (current: SourceState): void => {
      // A source that was given another URL meanwhile is still due.
      if (this.definitions.of(current)?.url === definition.url) record(current, this.clock.milliseconds());
    };
    await withTimeout(DATABASE_TIMEOUT_MS, (saving) => this.repository.change(name, save, saving), context);
    return true;
  }

  private async attempt(
    { name: source, validators }: SourceState,
    definition: Definition,
    context: RequestContext,
  ): Promise<SaveOutcome> {
    try {
      const fetched = await this.fetchers.for(definition.kind)(
        source,
        definition,
        validators ?? undefined,
        context,
      );
      this.runs.inc({ source, outcome: fetched.unchanged ? 'unchanged' : 'imported' });
      return (state, now) => recordSuccess(state, definition, fetched, now);
    } catch (error) {
      // A run that is cancelled because the collector is stopping does not count as the source's failure.
      if (context.signal.aborted && Failure.from(context.signal.reason).kind === 'cancelled') throw error;
      this.runs.inc({ source, outcome: 'failed' });
      log.warn(`the source ${source} failed: ${messageOf(error)}`);
      return (state, now) => recordFailure(state, definition, error, now);
    }
  }
}
