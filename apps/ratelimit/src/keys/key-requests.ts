import type { CreateKeyRequest } from '#contracts/ratelimit/v1/keys';
import { Role } from '#contracts/ratelimit/v1/ratelimit';
import { Malformed, parseCustomer } from '#net';
import { invalidField, parseEach, parseField, timeFrom } from '#runtime';

const MAX_QUOTA = 2 ** 31 - 1;
const MAX_IDS = 10_000;

/** Narrows a request to one key, one customer's keys, or both. */
export interface KeyFilter {
  readonly id?: string;
  readonly customer?: string;
}

export function newKeyFrom(request: CreateKeyRequest, now: number): CreateKeyRequest {
  const name = request.name.trim();
  if (!/^\P{Cc}{1,200}$/u.test(name)) throw invalidField('name', 'must be 1 to 200 characters, on one line');
  if (request.role < Role.UNSPECIFIED || request.role > Role.ADMIN)
    throw invalidField('role', 'is not a role');
  if (request.perMinute > MAX_QUOTA) throw invalidField('per_minute', `must be at most ${MAX_QUOTA}`);
  if (request.perDay > MAX_QUOTA) throw invalidField('per_day', `must be at most ${MAX_QUOTA}`);
  const expiresAt = timeFrom('expires_at', request.expiresAt);
  if (expiresAt !== 0 && expiresAt <= now) throw invalidField('expires_at', 'is in the past');
  return {
    ...request,
    name,
    role: request.role || Role.READER,
    customer: filterFrom({ id: '', customer: request.customer }).customer ?? '',
  };
}

export function filterFrom({ id, customer }: Required<KeyFilter>): KeyFilter {
  return {
    ...(id !== '' && { id: parseField('id', parseKeyId, id) }),
    ...(customer !== '' && { customer: parseField('customer', parseCustomer, customer) }),
  };
}

export function oneKeyFrom(request: Required<KeyFilter>): KeyFilter {
  if (request.id === '') throw invalidField('id', 'is needed');
  return filterFrom(request);
}

export function keyIdsFrom(ids: readonly string[]): string[] {
  if (ids.length > MAX_IDS) throw invalidField('key_ids', `has more than ${MAX_IDS} items`);
  return parseEach('key_ids', ids, parseKeyId);
}

export function parseKeyId(text: string): string {
  if (/^[\w-]{1,32}$/.test(text)) return text;
  // Someone may have pasted the key itself, which must not be echoed.
  throw new Malformed(`${text.slice(0, 6)}…`, 'is not the ID of a key');
}
