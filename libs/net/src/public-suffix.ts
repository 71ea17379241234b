// Import this as #public-suffix. It is left out of #net, so that only programs that need the list load it.
import { getDomain } from 'tldts';

// Only the list's ICANN section counts. A name such as github.io has an owner, although others get names below it.
const CANONICAL_NAME = { allowPrivateDomains: false, extractHostname: false, detectIp: false };

/** A name without its first label. Undefined if that leaves a public suffix, such as `com` or `co.uk`, or nothing. */
export function parentDomainOf(name: string): string | undefined {
  const parent = name.split('.').slice(1).join('.');
  return getDomain(parent, CANONICAL_NAME) ? parent : undefined;
}
