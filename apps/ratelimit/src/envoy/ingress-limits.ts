import { hash } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import {
  Code,
  type RateLimitDescriptor,
  type RateLimitRequest,
  type RateLimitResponse,
  type RateLimitResponse_DescriptorStatus as Status,
  Unit,
} from '#envoy/service/ratelimit/v3/rls';
import { invalidField, parseEach, type RequestContext } from '#runtime';
import type { Charge } from '../counting/counters.js';
import { Meter, type ChargeResult } from '../counting/meter.js';
import { type Match, Rules } from './rules.js';

const SECONDS = new Map([
  [Unit.SECOND, 1],
  [Unit.MINUTE, 60],
  [Unit.HOUR, 3600],
  [Unit.DAY, 86_400],
]);
const MAX_HITS = 2 ** 32;
const NO_LIMIT: Status = {
  code: Code.OK,
  currentLimit: undefined,
  limitRemaining: 0,
  durationUntilReset: undefined,
};

interface Limited extends Match {
  readonly charge: Charge;
}

/** Answers an ingress from the same counters as the gateway's quotas. */
@Injectable()
export class IngressLimits {
  constructor(
    private readonly rules: Rules,
    private readonly meter: Meter,
  ) {}

  async decide(request: RateLimitRequest, context: RequestContext): Promise<RateLimitResponse> {
    if (request.domain === '') throw invalidField('domain', 'is needed');
    if (request.descriptors.length === 0) throw invalidField('descriptors', 'needs at least one');
    const limited = parseEach('descriptors', request.descriptors, (descriptor) =>
      this.limitOf(request, descriptor),
    );
    const results = await this.meter.charge(
      limited.flatMap((one) => one?.charge ?? []),
      context,
    );
    let next = 0;
    const statuses = limited.map((one) => (one ? statusOf(one, results[next++]!) : NO_LIMIT));
    return {
      overallCode: statuses.some(({ code }) => code === Code.OVER_LIMIT) ? Code.OVER_LIMIT : Code.OK,
      statuses,
    };
  }

  private limitOf(
    { domain, hitsAddend }: RateLimitRequest,
    descriptor: RateLimitDescriptor,
  ): Limited | undefined {
    const { entries, limit } = descriptor;
    const match = limit ? { limit, shadow: false } : this.rules.match(domain, entries);
    if (!match) return undefined;
    const seconds = SECONDS.get(match.limit.unit);
    if (seconds === undefined) throw invalidField('limit.unit', 'must be second, minute, hour or day');
    const limits = [{ seconds, hits: match.limit.requestsPerUnit }];
    // Values may be credentials, and may be of any length.
    const subject = `envoy:${hash('sha256', JSON.stringify([domain, entries, limits]), 'base64url')}`;
    return {
      ...match,
      charge: { subject, limits, hits: Math.min(descriptor.hitsAddend ?? (hitsAddend || 1), MAX_HITS) },
    };
  }
}

function statusOf({ limit, shadow }: Limited, { admitted, windows: [window] }: ChargeResult): Status {
  return {
    code: admitted || shadow ? Code.OK : Code.OVER_LIMIT,
    currentLimit: limit,
    limitRemaining: window!.remaining,
    // Envoy reads the whole seconds alone.
    durationUntilReset: { seconds: Math.ceil(window!.resetMs / 1000), nanos: 0 },
  };
}
