import { createParamDecorator, type ExecutionContext, Res } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { type Lineage, OpenRequest, type RequestContext } from '#runtime';
import { ANONYMOUS, type Caller } from '../access/caller.js';
import type { Capacity, Places } from './capacity.js';
import { PROBES, RequestReport } from './request-report.js';

declare module 'fastify' {
  interface FastifyRequest {
    exchange: Exchange;
  }
}

/** A transfer of any size, which has no deadline while it keeps moving. */
export interface Transfer extends RequestContext {
  /** Says that it has moved. */
  progress(): void;
}

/** One HTTP request and its reply, with what the gateway has learnt about it. */
export class Exchange {
  caller: Caller = ANONYMOUS;
  /** What was asked, in the dialect's own terms, for the errors that echo it. */
  query: object | undefined;
  /** The parent of work that is done for this request under a deadline of its own. */
  readonly lineage: Lineage;
  private readonly arrivedAt = Date.now();
  private readonly closing: (() => void)[] = [];
  private closed = false;
  private bounded: OpenRequest | undefined;

  constructor(
    readonly request: FastifyRequest,
    readonly reply: FastifyReply,
    private readonly timeoutMs: number,
    private readonly capacity: Capacity,
  ) {
    const report = new RequestReport(request);
    this.lineage = report;
    const close = (): void => {
      this.closed = true;
      for (const act of this.closing.splice(0)) act();
    };
    reply.raw.on('close', close);
    // A pipelined reply that is still waiting for its turn is not told when the connection ends.
    if (!reply.raw.socket) {
      const socket = request.raw.socket.setMaxListeners(0).on('close', close);
      this.whenClosed(() => socket.off('close', close));
    }
    this.whenClosed(() => report.finish(reply, this.caller.keyId));
  }

  /** Counts the request as in hand, or throws if there is no room for it. There is always room for a probe. */
  admit(): void {
    if (!PROBES.has(this.request.routeOptions.url ?? '')) this.occupy(this.capacity.requests);
  }

  /** The context of an ordinary query, whose deadline runs from the request's arrival. */
  get context(): RequestContext {
    return (this.bounded ??= this.open(this.arrivedAt + this.timeoutMs));
  }

  /** A context that ends only when the client leaves. */
  unbounded(): RequestContext {
    return this.open(Infinity);
  }

  /** As `unbounded`, for a body of any size. */
  upload(): RequestContext {
    this.occupy(this.capacity.transfers);
    return this.unbounded();
  }

  /** A context that ends when either side has stalled for as long as a query may take. */
  transfer(): Transfer {
    this.occupy(this.capacity.transfers);
    const request = this.open(Infinity);
    const stall = setTimeout(() => request.expire(), this.timeoutMs);
    this.whenClosed(() => {
      clearTimeout(stall);
      // The reply to a HEAD request is whole without the rest.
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

  private occupy(places: Places): void {
    places.take();
    this.whenClosed(places.release);
  }

  private open(deadline: number): OpenRequest {
    const request = new OpenRequest(deadline, this.lineage);
    this.whenClosed(() => (this.reply.raw.writableFinished ? request.close() : request.cancel()));
    return request;
  }

  private whenClosed(act: () => void): void {
    if (this.closed || this.reply.raw.closed) act();
    else this.closing.push(act);
  }
}

export const CurrentExchange = createParamDecorator(
  (_: unknown, host: ExecutionContext): Exchange => host.switchToHttp().getRequest<FastifyRequest>().exchange,
);

/**
 * The reply of a busy route, which sends its answer itself. For an answer that it sends, Nest keeps the whole
 * request in a weak map until the next full garbage collection.
 */
export const OwnReply = Res;
