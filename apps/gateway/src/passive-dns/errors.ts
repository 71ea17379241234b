import type * as api from '#api';
import type { FailureKind } from '#runtime';
import { QuotaSpent } from '../access/quota.js';
import { BadValue } from '../http/parameters.js';
import { type ErrorReply, NoRoute, reasonFor, type Refusal } from '../http/refusal.js';
import { container } from './rendering.js';

const BAD_ARGUMENT = [412, 'invalid.argument'] as const;

const BY_KIND: Record<FailureKind, readonly [status: number, template: string]> = {
  invalid: BAD_ARGUMENT,
  expired: BAD_ARGUMENT,
  conflict: BAD_ARGUMENT,
  cancelled: BAD_ARGUMENT,
  too_large: [412, 'limit.exceeded'],
  unauthenticated: [401, 'authentication.failed'],
  forbidden: [403, 'access.denied'],
  not_found: [404, 'object.not.found'],
  internal: [500, 'internal.error'],
  timeout: [503, 'service.timeout'],
  unavailable: [503, 'service.timeout'],
};

export function passiveDnsErrorReply(refusal: Refusal): ErrorReply<api.PassiveDnsError> {
  if (refusal instanceof QuotaSpent) {
    const message = {
      message: 'Resource limit exceeded',
      messageTemplate: 'resource.limit.exceeded',
      type: 'ACTION_ERROR',
    } as const;
    return reply(402, message, { millisUntilResourcesAvailable: Math.max(refusal.quota.resetMs, 1) });
  }
  const [status, messageTemplate] = statusOf(refusal);
  const field = refusal instanceof BadValue ? refusal.parameter : undefined;
  return reply(status, {
    message: reasonFor(refusal),
    messageTemplate,
    type: field ? 'FIELD_ERROR' : 'ACTION_ERROR',
    field,
  });
}

function statusOf(refusal: Exclude<Refusal, QuotaSpent>): readonly [number, string] {
  if (!(refusal instanceof NoRoute)) return BY_KIND[refusal.kind];
  return refusal.allowed.length > 0 ? [405, 'method.not.allowed'] : BY_KIND.not_found;
}

function reply(
  status: number,
  message: api.PassiveDnsMessage,
  metaData: api.PassiveDnsError['metaData'] = {},
): ErrorReply<api.PassiveDnsError> {
  return { status, body: container(null, { responseCode: status, messages: [message], metaData }) };
}
