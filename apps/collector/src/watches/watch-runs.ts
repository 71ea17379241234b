import { Injectable } from '@nestjs/common';
import { LessThanOrEqual } from 'typeorm';
import { Clock, messageOf, type RequestContext } from '#runtime';
import { Discovery } from '../discovery/discovery.js';
import { JobQueue, type Queue } from '../job-queue.js';
import { NameFollower } from './name-follower.js';
import { ownerOf, scopeOf, type StoredWatch } from './storage/watch.entity.js';
import { WatchRepository } from './storage/watch.repository.js';

// Certificate searches are slow public services, so few runs go at once.
const SETTINGS = { concurrency: 2, expireInSeconds: 30 * 60, retryLimit: 3, retryDelay: 5 };

/** A watch's scheduled run, which discovers its domain again and compares the watch with all that is stored. */
@Injectable()
export class WatchRuns {
  private readonly queue: Queue<{ id: string }>;

  constructor(
    jobs: JobQueue,
    private readonly watches: WatchRepository,
    private readonly discovery: Discovery,
    private readonly names: NameFollower,
    private readonly clock: Clock,
  ) {
    this.queue = jobs.queue('watch-runs', SETTINGS, ({ id }, context) => this.run(id, context));
  }

  async queueDue(watches: readonly StoredWatch[]): Promise<void> {
    const now = this.clock.seconds();
    for (const { id, nextRunAt } of watches) if (nextRunAt <= now) await this.queue.send(id, { id });
  }

  /** A watch stays due until its run has ended, so a run that dies is made again. */
  private async run(id: string, context: RequestContext): Promise<void> {
    const [due] = await this.watches.find({ id, nextRunAt: LessThanOrEqual(this.clock.seconds()) }, context);
    if (!due) return;
    const lastError = due.kind === 'domain' ? await this.discover(due, context).catch(messageOf) : '';
    await this.watches.withLock(id, context, async (watch, state) => {
      // An alias changes when its target does, and the journal entry for that may name nothing in the domain.
      await this.names.compare(watch, state, context);
      const now = this.clock.seconds();
      const wasRequestedAgain = watch.nextRunAt !== due.nextRunAt;
      return {
        lastRunAt: now,
        lastError,
        ...(!wasRequestedAgain && { nextRunAt: now + watch.intervalSeconds }),
      };
    });
  }

  /** Returns the errors of the sources that failed, or an empty string. */
  private async discover(watch: StoredWatch, context: RequestContext): Promise<string> {
    const request = {
      domain: watch.target,
      owner: ownerOf(watch),
      scope: scopeOf(watch),
      words: [],
      keyId: watch.keyId,
    };
    const messages = await Array.fromAsync(this.discovery.discover(request, context));
    const failed = messages.at(-1)!.report!.sources.filter(({ error }) => error !== '');
    return failed.map(({ source, error }) => `${source}: ${error}`).join('; ');
  }
}
