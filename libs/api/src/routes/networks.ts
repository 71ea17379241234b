import { z } from 'zod';
import { canonicalAddress, Malformed, parseAsNumber, parseDomain, parsePrefix } from '#net';
import {
  allocation,
  coveringRoutes,
  delegation,
  facts,
  holder,
  linkedAddress,
  listing,
  reference,
} from '../addresses.js';
import { envelope, linkedEnvelope } from '../envelope.js';
import * as parameter from '../parameters.js';
import type { RouteTable } from '../route.js';
import { companyName, integer, seen, seenBy, text, texts, time, whereKnown } from '../values.js';

const contact = z
  .object({
    type: z.enum(['team', 'abuse_mailbox', 'national_team']),
    ...whereKnown({ name: text, email: text, phone: text, team_id: text }),
    reason: text,
    match: text,
  })
  .meta({ id: 'Contact' });

const responsibleParties = {
  companies: z.array(companyName).optional().describe('For a caller with a key.'),
  contacts: z.array(contact).describe('Whom to notify, best first.'),
};

const hostedName = z.object({ name: text, address: text, ...seen });

/** `names_total` is null where there are too many to count. */
const hostedNames = z.object(whereKnown({ names: z.array(hostedName), names_total: integer.nullable() }));

/** What lies inside a prefix, or inside the routes of an AS. */
const contents = z.object({
  routes: z.array(reference),
  routes_total: integer,
  ...whereKnown({ listings: z.array(listing), listings_total: integer }),
  ...hostedNames.shape,
});

const bulkAddress = linkedAddress.extend(delegation.shape);

const addressLookup = bulkAddress.extend({ ...hostedNames.shape, ...responsibleParties });

const prefixLookup = z.object({
  type: z.literal('netpref'),
  prefix: text,
  ...coveringRoutes(reference),
  ...facts.shape,
  ...delegation.shape,
  ...contents.shape,
});

const asLookup = z.object({
  type: z.literal('asn'),
  asn: integer,
  ...whereKnown({ name: text, allocation, holder }),
  ...contents.shape,
});

const nameLookup = z.object({
  type: z.literal('subdomain'),
  name: text,
  ...whereKnown({ ...seen, seen_by: seenBy, cname: texts, addresses: z.array(reference), holder }),
  ...responsibleParties,
});

const feed = z.object({
  name: text,
  category: text.optional(),
  entries: integer,
  as_of: time,
  age: integer.describe('Seconds since `as_of`.'),
  changed_at: time,
  snapshots: integer,
});

export type Contact = z.output<typeof contact>;
export type HostedName = z.output<typeof hostedName>;
export type HostedNames = z.output<typeof hostedNames>;
export type NetworkContents = z.output<typeof contents>;
export type BulkAddress = z.output<typeof bulkAddress>;
export type AddressLookup = z.output<typeof addressLookup>;
export type PrefixLookup = z.output<typeof prefixLookup>;
export type AsLookup = z.output<typeof asLookup>;
export type NameLookup = z.output<typeof nameLookup>;
export type Feed = z.output<typeof feed>;

/** The record of any lookup, for a view that shows whichever keys it has. */
export type AnyLookup = Partial<
  Omit<AddressLookup, 'type'> & Omit<PrefixLookup, 'type'> & Omit<AsLookup, 'type'> & Omit<NameLookup, 'type'>
>;

/** Where a page of a lookup's routes, listings and names begins. */
export interface LookupCursor {
  /** How many routes and listings to skip. */
  readonly offset: number;
  /** The cursor of the scan for names. It is undefined once every name has been given. */
  readonly names: string | undefined;
}

export function formatLookupCursor({ offset, names = '' }: LookupCursor): string {
  return `${offset}.${names}`;
}

function parseLookupCursor(cursor: string): LookupCursor {
  if (cursor === '') return { offset: 0, names: '' };
  const [, offset, names] = /^(\d{1,9})\.([\w-]*)$/.exec(cursor) ?? [];
  if (offset === undefined) throw new Malformed(cursor, 'is not a next_cursor of this route');
  return { offset: Number(offset), names: names || undefined };
}

const atQuery = z.strictObject({
  at: parameter.time.optional().describe('Answers as of this time, as Unix seconds or ISO 8601.'),
});

const lookupQuery = atQuery.extend({
  limit: parameter.pageSize(1000, 10_000).describe('Items in each of the routes, listings and names.'),
  cursor: parameter.parsedWith(parseLookupCursor).prefault('').describe(parameter.CURSOR_DESCRIPTION),
});

export type LookupQuery = z.output<typeof lookupQuery>;

const MAX_ADDRESSES = 10_000;
const BULK_ERROR = `must be a list of 1 to ${MAX_ADDRESSES} addresses`;

export const networkRoutes = {
  'GET /v1/ip/{address}': {
    id: 'Addresses_one',
    area: 'Networks',
    summary: 'Look up an address',
    access: 'anonymous',
    action: 'lookup_address',
    path: { address: canonicalAddress },
    query: lookupQuery,
    reply: linkedEnvelope(addressLookup),
  },
  'POST /v1/ip': {
    id: 'Addresses_many',
    area: 'Networks',
    summary: 'Look up many addresses',
    access: 'anonymous',
    action: 'lookup_addresses',
    query: atQuery,
    body: z.strictObject({
      addresses: z
        .array(parameter.parsedWith(canonicalAddress), { error: BULK_ERROR })
        .min(1, BULK_ERROR)
        .max(MAX_ADDRESSES, BULK_ERROR),
    }),
    reply: linkedEnvelope(bulkAddress),
  },
  'GET /v1/prefixes/{address}/{length}': {
    id: 'Networks_prefix',
    area: 'Networks',
    summary: 'Look up a prefix',
    access: 'anonymous',
    aliases: ['/v1/prefixes/{address}'],
    action: 'lookup_prefix',
    echo: ({ path }) => ({ prefix: path.address }),
    path: { address: (cidr: string) => parsePrefix(cidr).text },
    query: lookupQuery,
    reply: linkedEnvelope(prefixLookup),
  },
  'GET /v1/asns/{asn}': {
    id: 'Networks_system',
    area: 'Networks',
    summary: 'Look up an autonomous system',
    access: 'anonymous',
    action: 'lookup_asn',
    path: { asn: parseAsNumber },
    query: lookupQuery,
    reply: linkedEnvelope(asLookup),
  },
  'GET /v1/names/{name}': {
    id: 'Names_show',
    area: 'Networks',
    summary: 'Find where a name is hosted, and whom to notify',
    access: 'anonymous',
    action: 'lookup_name',
    path: { name: parseDomain },
    reply: linkedEnvelope(nameLookup),
  },
  'GET /v1/feeds': {
    id: 'Feeds_list',
    area: 'Networks',
    summary: 'List blocklist feeds',
    access: 'anonymous',
    action: 'list_feeds',
    reply: envelope(feed),
  },
} satisfies RouteTable;
