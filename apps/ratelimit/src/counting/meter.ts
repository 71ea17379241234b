import { Injectable } from '@nestjs/common';
import { type RequestContext, whileWanted, withTimeout } from '#runtime';
import { type Charge, Counters, type Receipt } from './counters.js';

const STORE_TIMEOUT_MS = 5000;

/** Whether one charge was let through, and where that leaves each of its limits. */
export interface ChargeResult {
  readonly admitted: boolean;
  /** How many of its hits were counted, which may be some even where it was refused. */
  readonly granted: number;
  readonly windows: readonly { readonly remaining: number; readonly resetMs: number }[];
}

interface PendingCharge {
  readonly charge: Charge;
  readonly signal: AbortSignal;
  readonly resolve: (result: ChargeResult) => void;
  readonly reject: (error: unknown) => void;
}

/**
 * Charges hits with one store call at a time. Whatever arrives meanwhile goes together in the next, summed
 * by subject, so the store's work does not grow with the rate of requests.
 */
@Injectable()
export class Meter {
  private waiting: PendingCharge[] = [];
  private busy = false;

  constructor(private readonly counters: Counters) {}

  /** Charges of one subject must have the same limits. Earlier ones are admitted first. */
  charge(charges: readonly Charge[], context: RequestContext): Promise<ChargeResult[]> {
    const { signal } = context;
    const results = charges.map(
      (charge) =>
        new Promise<ChargeResult>((resolve, reject) =>
          this.waiting.push({ charge, signal, resolve, reject }),
        ),
    );
    if (!this.busy) void this.drain();
    return whileWanted(Promise.all(results), context);
  }

  private async drain(): Promise<void> {
    this.busy = true;
    while (this.waiting.length > 0) {
      // A caller that has given up is not charged.
      const batch = this.waiting.filter(({ signal }) => !signal.aborted);
      this.waiting = [];
      await this.settle(batch).catch((error: unknown) => batch.forEach(({ reject }) => reject(error)));
    }
    this.busy = false;
  }

  private async settle(batch: readonly PendingCharge[]): Promise<void> {
    if (batch.length === 0) return;
    const queues = [...Map.groupBy(batch, ({ charge }) => charge.subject).values()];
    const sums = queues.map((queue) => ({
      ...queue[0]!.charge,
      hits: queue.reduce((hits, { charge }) => hits + charge.hits, 0),
    }));
    const receipts = await withTimeout(STORE_TIMEOUT_MS, (context) => this.counters.charge(sums, context));
    queues.forEach((queue, index) => share(receipts[index]!, queue));
  }
}

/** Divides one subject's granted hits among its pending charges, earliest first. */
function share({ granted, windows }: Receipt, queue: readonly PendingCharge[]): void {
  let left = granted;
  for (const { charge, resolve } of queue) {
    left -= charge.hits;
    resolve({
      admitted: left >= 0,
      granted: Math.max(charge.hits + Math.min(left, 0), 0),
      windows: windows.map(({ used, resetMs }, index) => ({
        remaining: Math.max(charge.limits[index]!.hits - used + Math.max(left, 0), 0),
        resetMs,
      })),
    });
  }
}
