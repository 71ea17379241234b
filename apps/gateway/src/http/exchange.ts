import type { FastifyReply, FastifyRequest } from 'fastify';
import type { QueryEcho } from '#api';
import { type Lineage, OpenRequest, type RequestContext } from '#runtime';
import { ANONYMOUS, type Caller } from '../access/caller.js';
import type { Capacity, Semaphore } from './capacity.js';
import { PROBES, RequestTelemetry } from './request-telemetry.js';

declare module 'fastify' {
  interface FastifyRequest {
    exchange: Exchange;
  }
}

/** A transfer of any size, which has no deadline while it keeps moving. */
export interface Transfer extends RequestContext {
  /** Restarts the timer that ends a stalled transfer. */
  progress(): void;
}

/** One HTTP request and its reply, with what the gateway has learnt about it. */
export class Exchange {
  caller: Caller = ANONYMOUS;
  /** The route's `action`. It is set once the caller is admitted. */
  action: string | undefined;
  /** The `query` of an envelope or an error: what the request has been understood as so far. */
  query: QueryEcho | undefined;
  /** The parent of work that is done for this request under a deadline of its own. */
  readonly lineage: Lineage;
  private readonly arrivedAt = Date.now();
  private readonly closeListeners: (() => void)[] = [];
  private closed = false;
  private bounded: OpenRequest | undefined;

  constructor(
    readonly request: FastifyRequest,
    readonly reply: FastifyReply,
    private readonly timeoutMs: number,
    private readonly capacity: Capacity,
  ) {
    const telemetry = new RequestTelemetry(request);
    this.lineage = telemetry;
    const close = (): void => {
      this.closed = true;
      for (const listener of this.closeListeners.splice(0)) listener();
    };
    reply.raw.on('close', close);
    // A pipelined reply that is still waiting for its turn is not told when the connection ends.
    if (!reply.raw.socket) {
      const socket = request.raw.socket.setMaxListeners(0).on('close', close);
      this.whenClosed(() => socket.off('close', close));
    }
    this.whenClosed(() => telemetry.finish(reply, this.caller.keyId));
  }

  /** Sets the parameters that the reply echoes, whether it is an answer or an error. Undefined echoes no `query`. */
  echo(parameters: QueryEcho['parameters'] | undefined): void {
    this.query = this.action && parameters ? { action: this.action, parameters } : undefined;
  }

  /** Counts the request against the gateway's limit, or throws if that is reached. Health probes are not counted. */
  admit(): void {
    if (!PROBES.has(this.request.routeOptions.url ?? '')) this.acquire(this.capacity.requests);
  }

  /** The context of an ordinary query, whose deadline runs from the request's arrival. */
  get context(): RequestContext {
    return (this.bounded ??= this.open(this.arrivedAt + this.timeoutMs));
  }

  /** A context that ends only when the client leaves. */
  unbounded(): RequestContext {
    return this.open(Infinity);
  }

  /** The same for a body of any size, which counts against the limit on transfers. */
  upload(): RequestContext {
    this.acquire(this.capacity.transfers);
    return this.unbounded();
  }

  /** A context that ends when either side has stalled for as long as a query may take. */
  transfer(): Transfer {
    this.acquire(this.capacity.transfers);
    const request = this.open(Infinity);
    const stall = setTimeout(() => request.expire(), this.timeoutMs);
    this.whenClosed(() => {
      clearTimeout(stall);
      // The reply to a HEAD request ends without its body, so the calls that make the body must be cancelled.
      request.cancel();
    });
    const { requestId, span, deadline, signal } = request;
    return { requestId, span, deadline, signal, progress: () => void stall.refresh() };
  }

  /** Hangs up on a client that has not taken the rest of its reply in the time that a query may take. */
  hangUpUnlessRead(): void {
    const timer = setTimeout(() => this.reply.raw.destroy(), this.timeoutMs);
    this.whenClosed(() => clearTimeout(timer));
  }

  private acquire(semaphore: Semaphore): void {
    semaphore.acquire();
    this.whenClosed(semaphore.release);
  }

  private open(deadline: number): OpenRequest {
    const request = new OpenRequest(deadline, this.lineage);
    this.whenClosed(() => (this.reply.raw.writableFinished ? request.close() : request.cancel()));
    return request;
  }

  private whenClosed(listener: () => void): void {
    if (this.closed || this.reply.raw.closed) listener();
    else this.closeListeners.push(listener);
  }
}
