import { Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { OpenRequest, Periodic, type RequestContext } from '#runtime';
import { runAll } from './journal-follower.js';
import { ListingFollower } from './listing-follower.js';
import { NameFollower } from './name-follower.js';
import { WatchRepository } from './storage/watch.repository.js';
import { WatchRuns } from './watch-runs.js';
import { Webhooks } from './webhooks.js';

const POLL_INTERVAL_MS = 1000;
const POLL_TIMEOUT_MS = 10 * 60 * 1000;

/**
 * Does the pending work of all watches, once a second in every collector. With no watches, that is one query of an
 * empty table.
 */
@Injectable()
export class WatchPoller implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly polling = new Periodic('following watches', POLL_INTERVAL_MS, () => this.poll());
  private current: OpenRequest | undefined;

  constructor(
    private readonly watches: WatchRepository,
    private readonly names: NameFollower,
    private readonly listings: ListingFollower,
    private readonly runs: WatchRuns,
    private readonly webhooks: Webhooks,
  ) {}

  onApplicationBootstrap(): void {
    this.polling.start();
  }

  onModuleDestroy(): void {
    this.polling.stop();
    this.current?.cancel();
  }

  private async poll(): Promise<void> {
    const context = (this.current = new OpenRequest(Date.now() + POLL_TIMEOUT_MS));
    await this.runTasks(context).finally(() => context.close());
  }

  private async runTasks(context: RequestContext): Promise<void> {
    const watches = await this.watches.find({}, context);
    if (watches.length === 0) return;
    const tasks = [
      () => this.runs.queueDue(watches),
      () => this.names.follow(watches, context),
      () => this.listings.follow(watches, context),
      () => this.webhooks.sendDue(watches, context),
    ];
    await runAll(tasks, (task) => task());
  }
}
