import {
  type AdmitRequest,
  type AdmitResponse,
  type HeartbeatRequest,
  type HeartbeatResponse,
  RatelimitServiceService,
  type ReleaseRequest,
  type ReleaseResponse,
  type ReserveRequest,
  type ReserveResponse,
} from '#contracts/ratelimit/v1/ratelimit';
import { type Handlers, Serves } from '#rpc';
import type { RequestContext } from '#runtime';
import { Admissions } from './admission/admissions.js';
import { attemptsFrom } from './admission/attempt.js';
import { Reservations } from './admission/reservations.js';
import { keyIdsFrom } from './keys/key-requests.js';

@Serves(RatelimitServiceService)
export class RatelimitController implements Handlers<RatelimitServiceService> {
  constructor(
    private readonly admissions: Admissions,
    private readonly reservations: Reservations,
  ) {}

  async admit(request: AdmitRequest, context: RequestContext): Promise<AdmitResponse> {
    return { verdicts: await this.admissions.decide(attemptsFrom(request), context) };
  }

  reserve(request: ReserveRequest, context: RequestContext): Promise<ReserveResponse> {
    return this.reservations.reserve(request, context);
  }

  async release(request: ReleaseRequest, context: RequestContext): Promise<ReleaseResponse> {
    await this.reservations.release(request, context);
    return {};
  }

  heartbeat(request: HeartbeatRequest, context: RequestContext): Promise<HeartbeatResponse> {
    return this.admissions.heartbeat(keyIdsFrom(request.keyIds), context);
  }
}
