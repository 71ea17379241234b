import { Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import { type Attempt, Role, type Verdict } from '#contracts/ratelimit/v1/ratelimit';
import { type BatchCall, coalesce } from '#rpc';
import {
  CHUNK_RECORDS,
  counter,
  gauge,
  integerSetting,
  log,
  messageOf,
  OpenRequest,
  Periodic,
  type RequestContext,
  withTimeout,
} from '#runtime';
import { Backends } from '../backends/backends.js';
import { Fallback } from './fallback.js';
import { AdaptiveTimeout } from './adaptive-timeout.js';
import { Reservations } from './reservations.js';

const FAILURES_TO_OPEN = 3;
const HEARTBEAT_PAUSE_MS = 500;
// A write is rare and slow anyway, and would rather wait than be refused.
const WRITE_TIMEOUT_MS = 3000;

/**
 * Decides whether a request may go on. The first of these that can answer does:
 *
 * 1. A reservation, if the request is a read and its key has been charged ahead (reservations.ts).
 * 2. The ratelimit service, which checks the key and charges the quota in one call.
 * 3. This gateway alone, from the keys that it verified lately (fallback.ts), if that call fails or times out.
 *
 * After a few failures in a row the circuit breaker opens, and requests skip the second step. A heartbeat
 * that is answered in time closes it.
 */
@Injectable()
export class Limiter implements OnModuleInit, OnModuleDestroy {
  private readonly timeoutMs = integerSetting('RECON_LIMITER_TIMEOUT_MS', 250, 10);
  private readonly admitReads = this.batchedAdmit(this.timeoutMs);
  private readonly admitWrites = this.batchedAdmit(Math.max(WRITE_TIMEOUT_MS, this.timeoutMs));
  private readonly heartbeat = new Periodic('the limiter heartbeat', HEARTBEAT_PAUSE_MS, () =>
    this.sendHeartbeat(),
  );
  private readonly decidedLocally = counter(
    'limiter_fallbacks_total',
    'Requests judged without the ratelimit service',
  );
  private failures = 0;

  constructor(
    private readonly backends: Backends,
    private readonly fallback: Fallback,
    private readonly reservations: Reservations,
  ) {}

  private get isOpen(): boolean {
    return this.failures >= FAILURES_TO_OPEN;
  }

  onModuleInit(): void {
    gauge('limiter_breaker_open', '1 while requests do not wait for the ratelimit service', [], (level) =>
      level.set(Number(this.isOpen)),
    );
    this.heartbeat.start(0);
  }

  onModuleDestroy(): void {
    this.heartbeat.stop();
  }

  /** Admits a read at once if its key has been charged for it already. */
  admitFromReservation(attempt: Attempt): Verdict | undefined {
    if (attempt.requiredRole >= Role.WRITER) return undefined;
    return this.fallback.decideById(attempt, (keyId) => this.reservations.spend(keyId, attempt.requiredRole));
  }

  async decide(attempt: Attempt, context: RequestContext): Promise<Verdict> {
    const admit = attempt.requiredRole >= Role.WRITER ? this.admitWrites : this.admitReads;
    const [verdict] = this.isOpen ? [] : await admit([attempt], context);
    if (!verdict) {
      this.decidedLocally.inc();
      return this.fallback.decide(attempt);
    }
    this.fallback.learn(attempt, verdict);
    this.reservations.note(verdict);
    return verdict;
  }

  /** Asks the service about the requests that arrive together. The verdicts are undefined if it fails. */
  private batchedAdmit(timeoutMs: number): BatchCall<Attempt, Verdict | undefined> {
    return coalesce<Attempt, Verdict | undefined>(async (attempts, context) => {
      try {
        const request = { attempts: [...attempts] };
        const { verdicts } = await withAdaptiveTimeout(timeoutMs, context, (call) =>
          this.backends.ratelimit.admit(request, call),
        );
        this.succeed();
        return verdicts;
      } catch (error) {
        if (++this.failures === FAILURES_TO_OPEN) log.warn(`quotas are counted locally: ${messageOf(error)}`);
        return attempts.map(() => undefined);
      }
    }, CHUNK_RECORDS);
  }

  /** Refreshes the fallback's keys, and closes the breaker. A missed heartbeat does not open it; only failed requests do. */
  private async sendHeartbeat(): Promise<void> {
    const keyIds = this.fallback.trustedKeyIds();
    const reply = await withTimeout(Infinity, (context) =>
      withAdaptiveTimeout(this.isOpen ? this.timeoutMs : WRITE_TIMEOUT_MS, context, (call) =>
        this.backends.ratelimit.heartbeat({ keyIds }, call),
      ),
    ).catch((error: unknown) => log.debug(`the limiter missed a heartbeat: ${messageOf(error)}`));
    if (!reply) return;
    this.fallback.update(keyIds, reply);
    if (this.isOpen) this.succeed();
  }

  private succeed(): void {
    if (this.isOpen) log.warn('the ratelimit service is back');
    this.failures = 0;
  }
}

async function withAdaptiveTimeout<T>(
  ms: number,
  parent: RequestContext,
  call: (context: RequestContext) => Promise<T>,
): Promise<T> {
  const request = new OpenRequest(Infinity, parent);
  using _ = new AdaptiveTimeout(ms, () => request.expire());
  return await call(request);
}
