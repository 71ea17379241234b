import type { Requester } from '#contracts/collector/v1/collector';
import { type KeyHolder, Role } from '#contracts/ratelimit/v1/ratelimit';
import type { Scope } from '#contracts/tenancy/v1/tenancy';
import { Failure } from '#runtime';

/** Who is asking. An anonymous caller has no key ID, role or customer. */
export type Caller = Readonly<KeyHolder>;

export const ANONYMOUS: Caller = { keyId: '', role: Role.UNSPECIFIED, customer: '', expiresAt: 0 };

export function hasKey(caller: Caller): boolean {
  return caller.role !== Role.UNSPECIFIED;
}

/** An admin of the whole installation, rather than of one customer. */
export function isOperator(caller: Caller): boolean {
  return caller.role === Role.ADMIN && caller.customer === '';
}

export function requireOperator(caller: Caller): void {
  if (!isOperator(caller))
    throw new Failure('forbidden', 'this needs an admin key that is bound to no customer');
}

export function scopeOf(caller: Caller): Scope {
  return { customer: caller.customer, everything: isOperator(caller) };
}

/** A key manages the imports that it made, and an admin all those in its scope. */
export function requesterOf(caller: Caller): Requester {
  return { keyId: caller.keyId, adminOf: caller.role === Role.ADMIN ? scopeOf(caller) : undefined };
}

/** The customer that a write is for. A key that is bound to one acts only as that one. */
export function customerFor(caller: Caller, named: string | null | undefined): string {
  if (caller.customer === '' || (named ?? caller.customer) === caller.customer)
    return named ?? caller.customer;
  throw new Failure('forbidden', `this key acts only for the customer ${caller.customer}`);
}
