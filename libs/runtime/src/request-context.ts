import { randomUUID } from 'node:crypto';
import { Failure } from './failure.js';
import type { Lineage } from './lineage.js';

/** What follows one request through every hop, down to its SQL. */
export interface RequestContext extends Lineage {
  /** In Unix milliseconds; Infinity where there is none. */
  readonly deadline: number;
  /** Aborts with a `Failure` when the deadline passes or the caller leaves. */
  readonly signal: AbortSignal;
}

/** The context of a request that is being served here. Whoever opens it closes it. */
export class OpenRequest implements RequestContext {
  readonly requestId: string;
  readonly batch: Lineage['batch'];
  readonly span: Lineage['span'];
  readonly fresh: Lineage['fresh'];
  private readonly controller = new AbortController();
  private readonly timer: NodeJS.Timeout | undefined;
  // Not a Set, whose discarded tables would keep every result of a long request from dying young.
  private readonly waiters: ((reason: Failure) => void)[] = [];
  private reason: Failure | undefined;

  /** Work for a `parent` keeps its request ID and trace, but neither its deadline nor its signal. */
  constructor(
    readonly deadline: number,
    parent?: Lineage,
  ) {
    this.requestId = parent?.requestId ?? randomUUID();
    this.batch = parent?.batch;
    this.span = parent?.span;
    this.fresh = parent?.fresh;
    // A longer delay would overflow and fire at once.
    const remaining = deadline - Date.now();
    if (remaining < 2 ** 31) this.timer = setTimeout(() => this.expire(), Math.max(remaining, 0));
  }

  get signal(): AbortSignal {
    return this.controller.signal;
  }

  /** Stops whatever is still working on the request, because nobody waits for it. */
  cancel(): void {
    this.abort(Date.now() >= this.deadline ? timedOut() : new Failure('cancelled', 'the caller went away'));
  }

  /** Ends the request as too slow, whatever its deadline. */
  expire(): void {
    this.abort(timedOut());
  }

  close(): void {
    clearTimeout(this.timer);
  }

  /** As `whileWanted`. Most requests end well, and never need a signal, which is slow to make and to listen to. */
  race<T>(work: Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      work.then(resolve, reject);
      if (this.reason) return reject(this.reason);
      this.waiters.push(reject);
      const settle = (): void => void this.waiters.splice(this.waiters.indexOf(reject), 1);
      work.then(settle, settle);
    });
  }

  private abort(reason: Failure): void {
    this.close();
    this.reason ??= reason;
    for (const reject of this.waiters) reject(this.reason);
    this.controller.abort(reason);
  }
}

/** Runs work that no request asked for, or that must not share a request's deadline. */
export async function withTimeout<T>(
  ms: number,
  work: (context: RequestContext) => Promise<T>,
  parent?: Lineage,
): Promise<T> {
  const request = new OpenRequest(Date.now() + ms, parent);
  try {
    return await work(request);
  } finally {
    request.close();
  }
}

/** The same request, for a caller that keeps a journal position or writes down what it reads. */
export function freshly({ requestId, batch, span, deadline, signal }: RequestContext): RequestContext {
  return { requestId, batch, span, deadline, signal, fresh: true };
}

/** Stops waiting when the request ends, for work that is shared or cannot be stopped itself. */
export function whileWanted<T>(work: Promise<T>, context: RequestContext): Promise<T> {
  if (context instanceof OpenRequest) return context.race(work);
  const { signal } = context;
  return new Promise((resolve, reject) => {
    const giveUp = (): void => reject(Failure.from(signal.reason));
    if (signal.aborted) giveUp();
    else signal.addEventListener('abort', giveUp, { once: true });
    void work.then(resolve, reject).finally(() => signal.removeEventListener('abort', giveUp));
  });
}

function timedOut(): Failure {
  return new Failure('timeout', 'the deadline passed');
}
