import { z } from 'zod';
import { Malformed, parseDomain } from '#net';
import { type Address, inlineAddress, type Network, reference } from '../addresses.js';
import { envelope, errorDetails, linkedEnvelope, meta } from '../envelope.js';
import * as parameter from '../parameters.js';
import type { RouteTable } from '../route.js';
import {
  boolean,
  integer,
  lines,
  seen,
  seenBy,
  selectable,
  sourceKinds,
  text,
  texts,
  time,
  whereKnown,
} from '../values.js';

const sighting = z.object({
  latest: boolean,
  oldest: boolean,
  live: boolean,
  seen_at: z.array(time).describe('Last seen, then first seen; one value where they are equal.'),
});

const subdomainFields = z.object({
  _ref: integer.optional(),
  type: z.literal('subdomain'),
  name: text,
  ...seen,
  sources: sourceKinds,
  seen_by: seenBy,
  ...whereKnown({
    cname: texts.describe("An alias's chain, in order."),
    has_wildcard: boolean.describe('`*.` in front of the name has been seen.'),
    wildcard_match: boolean.describe('One wildcard above the name has all of its addresses.'),
    nxdomain_at: time.describe('When a lookup found no such name.'),
    dangling_at: time.describe("When a lookup found no name at the end of an alias's chain."),
  }),
});

const linkedSightings = z.array(reference.extend(sighting.shape));
const linkedSubdomain = subdomainFields.extend({ ipv4: linkedSightings, ipv6: linkedSightings });
const inlineSightings = z.array(inlineAddress.extend(sighting.shape));
const inlineSubdomain = subdomainFields.extend({ ipv4: inlineSightings, ipv6: inlineSightings });

/** When a name had an address. `Link` is a reference to the address in an envelope, or the address itself in a stream. */
export type Sighting<Link> = Link & z.output<typeof sighting>;
export type Subdomain<Link> = z.output<typeof subdomainFields> & {
  ipv4: Sighting<Link>[];
  ipv6: Sighting<Link>[];
};
export type StreamedSighting = Sighting<Address<Network>>;
export type StreamedSubdomain = Subdomain<Address<Network>>;

const searchMeta = meta.extend(whereKnown({ live: z.object({ lookups: integer, failed: integer }) }));

// The last line of a stream says whether the stream came to its end.
const complete = z.object({ complete: z.literal(true) });
const incomplete = z.object({ complete: z.literal(false) });

const searchLine = z.union([
  selectable('StreamedSubdomain', inlineSubdomain),
  z.object({ _meta: complete.extend(searchMeta.shape) }),
  z.object({ _meta: incomplete.extend(meta.omit({ total: true }).shape), error: errorDetails }),
]);

export type SearchMeta = z.output<typeof searchMeta>;
export type SearchLine = z.output<typeof searchLine>;

export const SUBDOMAIN_FIELDS = linkedSubdomain.keyof().options;
export type SubdomainField = (typeof SUBDOMAIN_FIELDS)[number];

export const MAX_SEARCH_PAGE = 100_000;

function parseFields(list: string): SubdomainField[] {
  return list.split(',').map((name) => {
    const field = SUBDOMAIN_FIELDS.find((known) => known === name.trim());
    if (!field) throw new Malformed(name, `is not a key of a record: use ${SUBDOMAIN_FIELDS.join(', ')}`);
    return field;
  });
}

const searchQuery = z.strictObject({
  limit: parameter.wholeNumber(1, MAX_SEARCH_PAGE).optional().describe('Names on a page.'),
  cursor: parameter.text.optional().describe(parameter.CURSOR_DESCRIPTION),
  fields: parameter
    .parsedWith(parseFields)
    .optional()
    .describe('The keys to keep in each record, comma-separated.'),
  since: parameter.time
    .default(0)
    .describe('Only names first seen at or after this time, as Unix seconds or ISO 8601.'),
  include_apex: parameter.flag.default(false).describe('Also the domain itself.'),
});

const SEARCH_OPTIONS = {
  history: 'Lists every address.',
  latest: 'Lists the addresses seen last. On by default.',
  live: 'Lists the addresses that a DNS lookup returns now.',
  meta: 'Adds prefixes and reputation. On by default.',
  oldest: 'Lists the addresses seen first.',
};

export type SearchOption = keyof typeof SEARCH_OPTIONS;

/** Each option is a key three times: for IPv4, for IPv6, and for both. */
export const searchBody = z
  .strictObject(
    Object.fromEntries(
      ['ipv4', 'ipv6', 'ip'].flatMap((version) =>
        Object.entries(SEARCH_OPTIONS).map(([option, description]) => [
          `${version}.${option}`,
          parameter.jsonFlag.optional().describe(description),
        ]),
      ),
    ) as Record<`${'ipv4' | 'ipv6' | 'ip'}.${SearchOption}`, z.ZodOptional<z.ZodBoolean>>,
  )
  .meta({ examples: [{ 'ip.history': true }] });

const discoveredCounts = { found: integer.nullable(), new: integer.nullable() };

const discoveryProgress = z
  .object({
    source: text,
    state: z.enum(['running', 'done', 'failed', 'off']),
    ...discoveredCounts,
    ignored: integer,
    failed: boolean,
    error: text.nullable(),
    warning: text.nullable(),
  })
  .meta({ id: 'DiscoveryProgress' });

const discoveryOutcome = z.object({
  id: text.describe('The import that holds what it found.'),
  partial: texts.describe('The sources that failed.'),
  all_failed: boolean,
  ...discoveredCounts,
});

const discoveryLine = z.union([
  discoveryProgress,
  z.object({ _meta: complete.extend({ ...discoveryOutcome.shape, request_id: text }) }),
  z.object({ _meta: incomplete.extend({ request_id: text }), error: errorDetails }),
]);

export type DiscoveryProgress = z.output<typeof discoveryProgress>;
export type DiscoveryOutcome = z.output<typeof discoveryOutcome>;
export type DiscoveryLine = z.output<typeof discoveryLine>;

export const subdomainRoutes = {
  'POST /v1/subdomains/{domain}': {
    id: 'Subdomains_search',
    area: 'Subdomains',
    summary: 'Find the names below a domain',
    access: 'anonymous',
    action: 'search_subdomains',
    path: { domain: parseDomain },
    query: searchQuery,
    body: searchBody,
    reply: { ...linkedEnvelope(selectable('Subdomain', linkedSubdomain), searchMeta), ...lines(searchLine) },
  },
  'POST /v1/discover/{domain}': {
    id: 'Discovery_discover',
    area: 'Subdomains',
    summary: "Look outside for a domain's names",
    access: 'writer',
    action: 'discover',
    path: { domain: parseDomain },
    query: parameter.noQuery,
    body: z.strictObject({
      words: z.array(z.string({ error: 'must be text' }), { error: 'must be a list of words' }).default([]),
    }),
    reply: { ...envelope(discoveryProgress, meta.extend(discoveryOutcome.shape)), ...lines(discoveryLine) },
  },
} satisfies RouteTable;
