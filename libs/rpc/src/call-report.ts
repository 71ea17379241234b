import { type Metadata, status } from '@grpc/grpc-js';
import { counter, latency, type Lineage, log, logFieldsOf, type Span, tracer } from '#runtime';
import { lineageIn } from './headers.js';

/** The statuses that are the service's fault rather than the caller's. */
const FAULTS = new Set([status.INTERNAL, status.UNAVAILABLE, status.DEADLINE_EXCEEDED]);

const calls = counter('grpc_requests_total', 'RPCs served.', ['method', 'status']);
const durations = latency('grpc_request_duration_seconds', 'Time to serve an RPC.', ['method']);

/** The metrics, log line and span of one RPC that is served here. */
export class CallReport implements Lineage {
  readonly requestId: string;
  readonly batch: Lineage['batch'];
  readonly fresh: Lineage['fresh'];
  readonly span: Span | undefined;
  private readonly method: string;
  private readonly startedAt = performance.now();

  constructor(path: string, metadata: Metadata) {
    ({ requestId: this.requestId, batch: this.batch, fresh: this.fresh } = lineageIn(metadata));
    this.method = path.slice(1);
    this.span = tracer?.serve(this.method, metadata.getMap());
  }

  finish(code: status): void {
    const { method } = this;
    const outcome = { method, status: status[code] };
    const ms = performance.now() - this.startedAt;
    calls.inc(outcome);
    durations.observe({ method }, ms / 1000);
    this.span?.end(
      {
        'rpc.system.name': 'grpc',
        'rpc.method': method,
        'rpc.response.status_code': outcome.status,
        'recon.request_id': this.requestId,
      },
      FAULTS.has(code),
    );
    if (!log.isLevelEnabled('info')) return;
    log.info({ ...logFieldsOf(this), ...outcome, duration_ms: Number(ms.toFixed(2)) }, 'rpc');
  }
}
