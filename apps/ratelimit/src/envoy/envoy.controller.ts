import {
  type RateLimitRequest,
  type RateLimitResponse,
  RateLimitServiceService,
} from '#envoy/service/ratelimit/v3/rls';
import { type Handlers, Serves } from '#rpc';
import type { RequestContext } from '#runtime';
import { IngressLimits } from './ingress-limits.js';

@Serves(RateLimitServiceService)
export class EnvoyController implements Handlers<RateLimitServiceService> {
  constructor(private readonly limits: IngressLimits) {}

  shouldRateLimit(request: RateLimitRequest, context: RequestContext): Promise<RateLimitResponse> {
    return this.limits.decide(request, context);
  }
}
