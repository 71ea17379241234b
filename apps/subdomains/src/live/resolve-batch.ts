import type { Provenance } from '#contracts/provenance/v1/provenance';
import type { ResolveRequest } from '#contracts/subdomains/v1/subdomains';
import type { Owner, Scope } from '#contracts/tenancy/v1/tenancy';
import { keyOf, Malformed, type NameKey, parseDomain, parseName } from '#net';
import { provenanceFrom } from '#provenance';
import { invalidField, parseEach, parseField } from '#runtime';
import { ownerFrom, scopeFrom } from '#tenancy';
import { LIVE } from './live-result.js';

const MAX_NAMES = 10_000;

/** A checked request to resolve a batch of names. */
export interface ResolveBatch {
  readonly domain: NameKey;
  /** Wildcards are among them. */
  readonly keys: readonly NameKey[];
  readonly guessed: boolean;
  readonly owner: Owner;
  readonly scope: Scope;
  readonly provenance: Provenance;
}

export function resolveBatchFrom(request: ResolveRequest): ResolveBatch {
  const domain = keyOf(parseField('domain', parseDomain, request.domain));
  if (request.names.length > MAX_NAMES) throw invalidField('names', `has more than ${MAX_NAMES} names`);
  const keys = parseEach('names', request.names, (name) => {
    const key = keyOf(parseName(name));
    if (!key.startsWith(domain)) throw new Malformed(name, 'is not a name in the domain');
    return key;
  });
  return {
    domain,
    keys,
    guessed: request.guessed,
    owner: ownerFrom(request.owner),
    scope: scopeFrom(request.scope),
    provenance: { ...provenanceFrom(request.provenance), source: LIVE },
  };
}
