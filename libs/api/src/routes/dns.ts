import { z } from 'zod';
import { parseDomain, parseRecordQuery } from '#net';
import { envelope } from '../envelope.js';
import * as parameter from '../parameters.js';
import type { RouteTable } from '../route.js';
import { integer, lines, seenBy, sourceKinds, text, time, whereKnown } from '../values.js';

export const tlp = z.enum(['white', 'green', 'amber', 'red']);
const owner = z.object({ customer: text.optional(), tlp });
const timeSpan = { time_first: time, time_last: time };

export const cofRecord = z
  .object({ rrname: text, rrtype: text, rdata: text, ...timeSpan, count: integer, rrclass: text.optional() })
  .meta({ id: 'CofRecord', description: 'The Passive DNS Common Output Format.' });

const storedRecord = cofRecord.extend({
  ...whereKnown({ ttl_min: integer, ttl_max: integer }),
  sources: sourceKinds,
  ...owner.shape,
});
const dnsRecord = storedRecord.extend({ seen_by: seenBy }).meta({ id: 'DnsRecord' });

const certificate = z.object({
  name: text,
  seen_at: time,
  ...whereKnown({ issuer: text, not_before: time, not_after: time, organisation: text }),
});

const exportKeys = {
  seen_by: seenBy.optional().describe('Left out where it is only `earlier`.'),
  recon: z.literal(1),
};
const exportedRecord = storedRecord.extend(exportKeys);
const exportedName = z.object({
  rrname: text,
  ...whereKnown({ ...timeSpan, sources: sourceKinds, nxdomain_at: time }),
  ...owner.shape,
  ...exportKeys,
});
const exportLine = z.union([cofRecord, exportedRecord, exportedName]);

export type Tlp = z.output<typeof tlp>;
export type RecordOwner = z.output<typeof owner>;
export type CofRecord = z.output<typeof cofRecord>;
export type StoredRecord = z.output<typeof storedRecord>;
export type DnsRecord = z.output<typeof dnsRecord>;
export type Certificate = z.output<typeof certificate>;
export type ExportedRecord = z.output<typeof exportedRecord>;
export type ExportedName = z.output<typeof exportedName>;
export type ExportLine = z.output<typeof exportLine>;

/** Gives a name, `*.name`, address or CIDR in canonical form. The echo of an address has no length unless it was sent with one. */
function parseDnsQuery(sent: string): { canonical: string; echoed: string } {
  const parsed = parseRecordQuery(sent);
  const canonical = typeof parsed === 'string' ? parsed : parsed.text;
  return { canonical, echoed: sent.includes('/') ? canonical : canonical.replace(/\/\d+$/, '') };
}

const limit = parameter.pageSize(1000, 100_000);

export const dnsRoutes = {
  'GET /v1/dns/{query}': {
    id: 'Dns_records',
    area: 'DNS records',
    summary: 'Find the records of a name, *.name, address or CIDR',
    access: 'anonymous',
    aliases: ['/v1/dns/{query}/{length}'],
    action: 'search_dns',
    path: { query: parseDnsQuery },
    query: z.strictObject({
      type: parameter.recordTypeList.describe('Record types.'),
      since: parameter.time
        .optional()
        .describe('Only records seen at or after this time, as Unix seconds or ISO 8601.'),
      until: parameter.time
        .optional()
        .describe('Only records seen at or before this time, as Unix seconds or ISO 8601.'),
      aggregate: parameter.flag.default(true).describe("False gives each customer's records separately."),
      limit,
      cursor: parameter.text.default('').describe(parameter.CURSOR_DESCRIPTION),
    }),
    reply: envelope(dnsRecord),
  },
  'GET /v1/certificates/{domain}': {
    id: 'Dns_certificates',
    area: 'DNS records',
    summary: "List a domain's certificates",
    access: 'anonymous',
    action: 'search_certificates',
    path: { domain: parseDomain },
    query: z.strictObject({ limit, cursor: parameter.offsetCursor(Number.MAX_SAFE_INTEGER) }),
    reply: envelope(certificate),
  },
  'GET /v1/export': {
    id: 'Export_export',
    area: 'DNS records',
    summary: 'Export every record',
    access: 'reader',
    query: z.strictObject({
      full: parameter.flag
        .default(false)
        .describe('For admins: all that the key may see, with its extension keys.'),
    }),
    reply: lines(exportLine),
  },
} satisfies RouteTable;
