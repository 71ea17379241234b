// What replies say of addresses and networks. Subdomain searches and lookups share these.
import { z } from 'zod';
import { boolean, integer, seen, text, texts, time, whereKnown } from './values.js';

export const reference = z
  .object({ _ref: integer })
  .meta({ id: 'Reference', description: 'A key of `data.references`.' });

export const allocation = z
  .object(whereKnown({ prefix: text, rir: text, country: text, status: text, date: text }))
  .meta({ id: 'Allocation' });

export const holder = z
  .object(
    whereKnown({
      name: text,
      abuse_email: text,
      network_name: text,
      resource: text,
      country: text,
      registry: text,
    }),
  )
  .meta({ id: 'Holder', description: 'From WHOIS or RDAP.' });

const provider = z
  .object({ name: text, prefix: text, ...whereKnown({ service: text, services: texts, region: text }) })
  .meta({ id: 'CloudProvider' });

const location = z
  .object(
    whereKnown({ country: text, region: text, city: text, latitude: z.number(), longitude: z.number() }),
  )
  .meta({ id: 'Location' });

export const network = z
  .object({
    type: z.literal('netpref'),
    prefix: text,
    ...whereKnown({
      asns: z.array(z.object({ asn: integer, name: text.optional() })),
      rir: text,
      country: text,
      sources: texts,
    }),
  })
  .meta({ id: 'Network' });

const period = z.object({ ...seen, prefix: text, ...whereKnown({ delisted_at: time, reference: text }) });

export const listing = z
  .object({
    name: text.describe('The feed.'),
    current: boolean.describe("Whether it is in the feed's newest snapshot."),
    ...seen,
    prefix: text,
    ...whereKnown({ category: text, reference: text, periods: z.array(period) }),
  })
  .meta({ id: 'Listing' });

/** What the enrichment service knows of an address or a prefix, apart from its routes. */
export const facts = z.object(whereKnown({ special_purpose: text, holder, provider, location }));

/** What a lookup adds to the facts of its own subject. */
export const delegation = z.object(whereKnown({ country: text, allocation }));

/** The routes that cover an address. Each is a `Link`: a reference in an envelope, or the network itself in a stream. */
export interface CoveringRoutes<Link> {
  closest_prefix?: Link;
  prefixes?: Link[];
}

export function coveringRoutes<Link>(link: z.ZodType<Link>): {
  [Key in keyof CoveringRoutes<Link>]-?: z.ZodOptional<z.ZodType<CoveringRoutes<Link>[Key]>>;
} {
  return whereKnown({
    closest_prefix: link,
    prefixes: z.array(link).describe('The covering routes, most specific first.'),
  });
}

const addressFields = z.object({
  type: z.enum(['ipv4', 'ipv6']),
  address: text,
  ...facts.shape,
  reputation: z.array(listing).optional(),
});

export const linkedAddress = addressFields.extend(coveringRoutes(reference));
export const inlineAddress = addressFields.extend(coveringRoutes(network));

export const references = z
  .record(
    text,
    z.union([
      z.object({ type: z.literal('subdomain'), name: text }),
      linkedAddress.meta({ id: 'Address' }),
      network,
    ]),
  )
  .meta({ id: 'References', description: 'The objects that records mention, by `_ref`.' });

export type Reference = z.output<typeof reference>;
export type References = z.output<typeof references>;
export type Allocation = z.output<typeof allocation>;
export type Holder = z.output<typeof holder>;
export type CloudProvider = z.output<typeof provider>;
export type Location = z.output<typeof location>;
export type Network = z.output<typeof network>;
export type Period = z.output<typeof period>;
export type Listing = z.output<typeof listing>;
export type Delegation = z.output<typeof delegation>;
export type Enrichment<Link> = z.output<typeof facts> & CoveringRoutes<Link>;
export type Address<Link> = z.output<typeof addressFields> & CoveringRoutes<Link>;
