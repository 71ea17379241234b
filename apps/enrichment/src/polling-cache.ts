import type { OnModuleDestroy, OnModuleInit } from '@nestjs/common';
import pLimit from 'p-limit';
import { Periodic, type RequestContext, withTimeout } from '#runtime';

const POLL_PAUSE_MS = 500;
const READ_TIMEOUT_MS = 2 * 60 * 1000;

/** An in-memory copy of stored data. It polls the database, so that it also sees what other replicas write. */
export abstract class PollingCache implements OnModuleInit, OnModuleDestroy {
  private readonly mutex = pLimit(1);
  private readonly polling: Periodic;

  constructor(description: string) {
    this.polling = new Periodic(`following ${description}`, POLL_PAUSE_MS, () => this.refresh());
  }

  async onModuleInit(): Promise<void> {
    await this.refresh();
    this.polling.start();
  }

  onModuleDestroy(): void {
    this.polling.stop();
  }

  /** Resolves once memory holds everything that was committed before the call. */
  refresh(): Promise<void> {
    return this.mutex(() => withTimeout(READ_TIMEOUT_MS, (context) => this.readChanges(context)));
  }

  protected abstract readChanges(context: RequestContext): Promise<void>;
}
