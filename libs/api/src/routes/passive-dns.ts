// The dialect of mnemonic's passive DNS API, and the Common Output Format at both vendors' paths.
import { z } from 'zod';
import { parseCustomer, recordClasses } from '#net';
import { parseTlp } from '#tenancy';
import * as parameter from '../parameters.js';
import type { RouteTable } from '../route.js';
import { integer, json, lines, text, texts } from '../values.js';
import { cofRecord, tlp } from './dns.js';

const message = z.object({
  message: text,
  messageTemplate: text,
  type: z.enum(['INFO', 'WARNING', 'ACTION_ERROR', 'FIELD_ERROR']),
  field: text.optional(),
});

/** What every JSON reply of the dialect has beside its `data`, errors too. */
const container = z.object({
  responseCode: integer,
  count: integer,
  limit: integer,
  offset: integer,
  currentPage: integer,
  size: integer,
  messages: z.array(message),
  metaData: z.object({ millisUntilResourcesAvailable: integer.optional() }),
});

const milliseconds = integer.describe('Unix milliseconds.');

const record = z
  .object({
    rrclass: text,
    rrtype: text,
    query: text,
    answer: text,
    firstSeenTimestamp: milliseconds,
    lastSeenTimestamp: milliseconds,
    maxTtl: integer,
    minTtl: integer,
    times: integer,
    tlp,
    customer: z.object({ id: z.union([integer, text]), name: text, shortName: text }).nullable(),
    createdTimestamp: z.literal(0),
    lastUpdatedTimestamp: z.literal(0),
    flags: texts,
  })
  .meta({ id: 'PassiveDnsRecord' });

const result = container.extend({ data: z.array(record) });
export const passiveDnsError = container.extend({ data: z.null() }).meta({ id: 'PassiveDnsError' });

export type PassiveDnsMessage = z.output<typeof message>;
export type PassiveDnsContainer = z.output<typeof container>;
export type PassiveDnsRecord = z.output<typeof record>;
export type PassiveDnsResult = z.output<typeof result>;
export type PassiveDnsError = z.output<typeof passiveDnsError>;

/** An optional parameter that also takes JSON's numbers and booleans. Null and empty text count as absent. */
function lenient<Output, Sent>(
  schema: z.ZodType<Output, Sent>,
): z.ZodOptional<z.ZodType<Output | undefined, Sent>> {
  const asText = (value: unknown): unknown => {
    if (value === null || value === '') return undefined;
    return typeof value === 'boolean' || typeof value === 'number' ? String(value) : value;
  };
  return parameter.sentAs<Output | undefined, Sent>(z.preprocess(asText, schema.optional())).optional();
}

const count = lenient(parameter.wholeNumber(0, 2 ** 31 - 1));
const flag = lenient(parameter.truthValue());

export const passiveDnsQuery = z.object({
  query: z
    .string({ error: 'must be a name or an answer' })
    .trim()
    .min(1, 'must not be empty')
    .describe('A name, an address, or the exact text of an answer.'),
});

export const passiveDnsOptions = z.object({
  limit: count.describe('25 by default, or all in the Common Output Format. 0 is no limit.'),
  offset: count.describe('Records to skip.'),
  rrClass: parameter
    .listOf((name) => recordClasses.mnemonic(recordClasses.parse(name)))
    .describe('Record classes.'),
  rrType: parameter.recordTypeList.describe('Record types.'),
  customerID: parameter.listOf<string>(parseCustomer).describe("Narrows the caller's own customers."),
  tlp: parameter.listOf(parseTlp).describe('Any of white, green, amber and red.'),
  aggregate: flag.describe("False gives each customer's records separately."),
  aggregateResult: flag.describe('The same as `aggregate`.'),
  includeAnonymous: flag.describe("False keeps only the caller's customers' records."),
  includeAnonymousResults: flag.describe('The same as `includeAnonymous`.'),
});

export const passiveDnsRoutes = {
  'GET /pdns/v3/{query}': {
    id: 'PassiveDns_query',
    area: 'Passive DNS',
    summary: 'Find the records of a name or an answer',
    access: 'anonymous',
    query: passiveDnsOptions,
    reply: json(result),
  },
  'POST /pdns/v3/search': {
    id: 'PassiveDns_search',
    area: 'Passive DNS',
    summary: 'Find records, with the search as the body',
    access: 'anonymous',
    body: passiveDnsQuery.extend(passiveDnsOptions.shape),
    reply: json(result),
  },
  'GET /pdns/v3/cof/{query}': {
    id: 'Cof_query',
    area: 'Passive DNS',
    summary: 'Find records in the Common Output Format',
    access: 'anonymous',
    aliases: ['/pdns/query/{query}'],
    query: passiveDnsOptions,
    // CIRCL's clients send these. Their cursor is the number of records before its page.
    headers: z.object({
      'dribble-filter-rrtype': parameter.recordTypeList,
      'dribble-paginate-count': count,
      'dribble-paginate-cursor': count,
    }),
    reply: lines(cofRecord),
  },
} satisfies RouteTable;
