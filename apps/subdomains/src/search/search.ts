import type { AddressSelection, SearchRequest } from '#contracts/subdomains/v1/subdomains';
import type { Scope } from '#contracts/tenancy/v1/tenancy';
import { type Family, keyOf, type NameKey, parseDomain, subtreeEnd } from '#net';
import { invalidField, parseField, timeFrom } from '#runtime';
import { scopeFrom } from '#tenancy';
import { justAfter, type KeyRange } from '../storage/history-reader.js';

const LATEST: AddressSelection = { history: false, latest: true, oldest: false, live: false };

/** A checked request for one page of a domain's subdomains. */
export interface Search {
  readonly scope: Scope;
  /** The keys of all pages. */
  readonly whole: KeyRange;
  /** The keys of this page and those after it. */
  readonly remaining: KeyRange;
  /** The domain, or the last name of the previous page. */
  readonly start: NameKey;
  readonly limit: number;
  readonly since: number;
  readonly selection: Readonly<Record<Family, AddressSelection>>;
  readonly storeLive: boolean;
}

/** `at` is the path to the request in its message. */
export function searchFrom(request: SearchRequest, at = ''): Search {
  const domain = keyOf(parseField(`${at}domain`, parseDomain, request.domain));
  const after =
    request.after === '' ? undefined : keyOf(parseField(`${at}after`, parseDomain, request.after));
  if (after?.startsWith(domain) === false) throw invalidField(`${at}after`, 'is not a name in the domain');
  const whole = { domain, from: request.includeApex ? domain : justAfter(domain), to: subtreeEnd(domain) };
  return {
    scope: scopeFrom(request.scope),
    whole,
    remaining: after === undefined ? whole : { ...whole, from: justAfter(after) },
    start: after ?? domain,
    limit: request.limit || Infinity,
    since: timeFrom(`${at}since`, request.since),
    selection: { 4: request.ipv4 ?? LATEST, 6: request.ipv6 ?? LATEST },
    storeLive: request.storeLive,
  };
}

/** As `searchFrom`, for the RPCs that only read. */
export function storedSearchFrom(request: SearchRequest, at = ''): Search {
  const live = (['ipv4', 'ipv6'] as const).find((family) => request[family]?.live);
  if (live) throw invalidField(`${at}${live}.live`, 'is for Search alone, since live lookups write');
  return searchFrom(request, at);
}
