import { Injectable } from '@nestjs/common';
import {
  Outcome,
  type ReleaseRequest,
  type ReserveRequest,
  type ReserveResponse,
} from '#contracts/ratelimit/v1/ratelimit';
import { invalidField, parseField, type RequestContext } from '#runtime';
import { Counters } from '../counting/counters.js';
import { Meter } from '../counting/meter.js';
import { parseKeyId } from '../keys/key-requests.js';
import { Keyring } from '../keys/keyring.js';
import { oneRequestOfKey, quotasOf, subjectOfKey } from './allowance.js';

const MAX_REQUESTS = 10_000;

/** Charges keys for requests that are still to come, and takes back those that never came. */
@Injectable()
export class Reservations {
  constructor(
    private readonly keyring: Keyring,
    private readonly meter: Meter,
    private readonly counters: Counters,
  ) {}

  async reserve(request: ReserveRequest, context: RequestContext): Promise<ReserveResponse> {
    const { id, hits } = checked(request);
    const key = await this.keyring.withId(id, context);
    if (!key) return { granted: 0, verdict: { outcome: Outcome.WRONG_KEY, holder: undefined, quotas: [] } };
    const charge = { ...oneRequestOfKey({ ...key, id }), hits };
    const result = (await this.meter.charge([charge], context))[0]!;
    const outcome = result.granted > 0 ? Outcome.ADMITTED : Outcome.OVER_QUOTA;
    return {
      granted: result.granted,
      verdict: { outcome, holder: key.holder, quotas: quotasOf(charge, result) },
    };
  }

  release(request: ReleaseRequest, context: RequestContext): Promise<void> {
    const { id, hits } = checked(request);
    return this.counters.refund({ subject: subjectOfKey(id), hits, ageMs: request.ageMs }, context);
  }
}

function checked({ keyId, requests }: ReserveRequest): { id: string; hits: number } {
  if (requests < 1 || requests > MAX_REQUESTS)
    throw invalidField('requests', `must be from 1 to ${MAX_REQUESTS}`);
  return { id: parseField('key_id', parseKeyId, keyId), hits: requests };
}
