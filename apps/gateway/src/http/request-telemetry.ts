import type { FastifyReply, FastifyRequest } from 'fastify';
import { counter, latency, type Lineage, log, logFieldsOf, type Span, tracer } from '#runtime';

export const PROBES = new Set(['/healthz', '/readyz']);
/** nginx's status for a reply that was not sent to its end. */
const BROKEN_OFF = 499;

const requests = counter('http_requests_total', 'HTTP requests served.', ['method', 'route', 'status']);
const durations = latency('http_request_duration_seconds', 'Time to serve an HTTP request.', [
  'method',
  'route',
]);

/** The metrics, log line and span of one HTTP request. They name its route and never its URL, which may hold secrets. */
export class RequestTelemetry implements Lineage {
  readonly requestId: string;
  readonly span: Span | undefined;
  private readonly method: string;
  private readonly route: string;
  private readonly startedAt = performance.now();

  constructor(request: FastifyRequest) {
    this.requestId = request.id;
    this.method = request.method;
    this.route = request.routeOptions.url ?? 'unmatched';
    if (!PROBES.has(this.route)) this.span = tracer?.serve(`${this.method} ${this.route}`, request.headers);
  }

  finish({ raw }: FastifyReply, keyId: string): void {
    const { method, route } = this;
    const status = raw.writableFinished ? raw.statusCode : BROKEN_OFF;
    const ms = performance.now() - this.startedAt;
    requests.inc({ method, route, status });
    durations.observe({ method, route }, ms / 1000);
    this.span?.end(
      {
        'http.request.method': method,
        'http.route': route,
        'http.response.status_code': status,
        'recon.request_id': this.requestId,
        'recon.key_id': keyId || undefined,
      },
      status >= 500,
    );
    const level = PROBES.has(route) ? 'debug' : 'info';
    if (!log.isLevelEnabled(level)) return;
    const served = { method, route, status, duration_ms: Number(ms.toFixed(2)), key_id: keyId || undefined };
    log[level]({ ...logFieldsOf(this), ...served }, 'request');
  }
}
