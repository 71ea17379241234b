import { HttpException, NotFoundException } from '@nestjs/common';
import type { FastifyRequest, HTTPMethods } from 'fastify';
import { Failure, type FailureKind, log } from '#runtime';
import { QuotaSpent } from '../access/quota.js';
import { Overloaded } from './capacity.js';
import type { Exchange } from './exchange.js';

const METHODS: HTTPMethods[] = ['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE'];

/** No route has this path and method. `allowed` has the methods that the path does have. */
export class NoRoute extends Error {
  constructor(
    request: FastifyRequest,
    readonly allowed: readonly string[],
  ) {
    super(
      allowed.length > 0
        ? `this route takes ${allowed.join(', ')}, not ${request.method}`
        : 'no route has this path',
    );
  }
}

/** Every way in which a request can go unanswered. A dialect words each in its own terms. */
export type Refusal = Failure | QuotaSpent | NoRoute;

export interface ErrorReply<Body> {
  readonly status: number;
  readonly body: Body;
}

/** Turns whatever was thrown into a refusal, and logs it if it is the platform's fault. */
export function refusalFrom(error: unknown, { request }: Exchange): Refusal {
  if (error instanceof QuotaSpent || error instanceof Overloaded) return error;
  if (error instanceof NotFoundException) return new NoRoute(request, methodsAt(request));
  const failure = isClientError(error) ? new Failure('invalid', error.message) : Failure.from(error);
  const fields = { request_id: request.id, route: request.routeOptions.url };
  if (failure.kind === 'internal')
    log.error({ ...fields, err: failure.cause ?? failure }, 'the request failed');
  if (failure.kind === 'unavailable') log.warn(fields, failure.message);
  return failure;
}

const STATUS_OF_KIND: Record<FailureKind, number> = {
  invalid: 400,
  expired: 400,
  cancelled: 400,
  unauthenticated: 401,
  forbidden: 403,
  not_found: 404,
  conflict: 409,
  too_large: 413,
  internal: 500,
  unavailable: 503,
  timeout: 504,
};

/** A refusal's status in a dialect that keeps to HTTP's own meanings. */
export function standardStatusOf(refusal: Refusal): number {
  if (refusal instanceof QuotaSpent) return 429;
  if (refusal instanceof NoRoute) return refusal.allowed.length > 0 ? 405 : 404;
  return STATUS_OF_KIND[refusal.kind];
}

/** The headers that go with a refusal in every dialect. */
export function refusalHeaders(refusal: Refusal): Record<string, string | number> {
  if (refusal instanceof QuotaSpent) return { 'Retry-After': refusal.retryAfter };
  if (refusal instanceof NoRoute)
    return refusal.allowed.length > 0 ? { Allow: refusal.allowed.join(', ') } : {};
  if (refusal.kind === 'unauthenticated') return { 'WWW-Authenticate': 'Bearer realm="recon"' };
  return refusal.kind === 'unavailable' ? { 'Retry-After': 1 } : {};
}

/** Why a request was refused, without the addresses and internals that only the log should have. */
export function reasonFor(refusal: Refusal): string {
  if (!(refusal instanceof Failure)) return refusal.message;
  if (refusal.kind === 'internal') return 'the log has the cause, under this request ID';
  return refusal.kind === 'unavailable'
    ? refusal.message.replace(/(?<= is unavailable):.*/s, '')
    : refusal.message;
}

function methodsAt({ server, url }: FastifyRequest): string[] {
  return METHODS.filter((method) => server.findRoute({ method, url }) !== null);
}

/** Whether Fastify or Nest threw this because the request was malformed. */
function isClientError(error: unknown): error is Error {
  if (error instanceof HttpException) return error.getStatus() < 500;
  return error instanceof Error && 'statusCode' in error && Number(error.statusCode) < 500;
}
