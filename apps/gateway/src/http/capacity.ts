import { Failure, gauge, integerSetting } from '#runtime';

/** The gateway is serving as many requests or transfers as it may. */
export class Overloaded extends Failure {
  constructor(kind: string) {
    super('unavailable', `the server has too many ${kind} in hand`);
  }
}

/** Limits one kind of work. Work beyond the limit is refused rather than queued, since a queue would take memory. */
export class Semaphore {
  inUse = 0;

  constructor(
    readonly kind: string,
    private readonly limit: number,
  ) {}

  acquire(): void {
    if (this.inUse >= this.limit) throw new Overloaded(this.kind);
    this.inUse++;
  }

  readonly release = (): void => {
    this.inUse--;
  };
}

export interface Capacity {
  readonly requests: Semaphore;
  /** Streamed answers and uploads, which hold far more memory than other requests. */
  readonly transfers: Semaphore;
}

export function configuredCapacity(): Capacity {
  const requests = new Semaphore('requests', integerSetting('RECON_MAX_REQUESTS', 2048));
  const transfers = new Semaphore('transfers', integerSetting('RECON_MAX_TRANSFERS', 128));
  gauge('http_in_hand', 'Requests being served, and the transfers among them.', ['kind'], (level) => {
    for (const { kind, inUse } of [requests, transfers]) level.set({ kind }, inUse);
  });
  return { requests, transfers };
}
