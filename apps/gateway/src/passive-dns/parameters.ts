import { parse as parseForm } from 'node:querystring';
import { z } from 'zod';
import type { FindRequest, RecordFilter } from '#contracts/subdomains/v1/records';
import { parseCustomer, recordClasses, recordTypes } from '#net';
import { parseTlp } from '#rpc';
import { scopeOf } from '../access/caller.js';
import { jsonObjectIn, textBodyOf } from '../http/body.js';
import type { Exchange } from '../http/exchange.js';
import { asText, listOf, parseParameters, truthValue, wholeNumber } from '../http/parameters.js';

/** Takes JSON's numbers and booleans too. Null and empty text are not given. */
function loosely<T>(schema: z.ZodType<T, string>): z.ZodType<T | undefined> {
  const given = (value: unknown): unknown => {
    if (value === null || value === '') return undefined;
    return typeof value === 'boolean' ? String(value) : asText(value);
  };
  return z.preprocess(given, schema.optional()).optional();
}

export const count = loosely(wholeNumber(0, 2 ** 31 - 1));
export const recordTypeList = listOf((text) => recordTypes.mnemonic(recordTypes.parse(text)));
const boolean = loosely(truthValue());

export const searchParameters = z.object({
  query: z
    .string({ error: 'must be a name or an answer' })
    .trim()
    .min(1, 'must not be empty')
    .describe('A name, an address, or the exact text of an answer.'),
  limit: count.describe('25 by default, or all in the Common Output Format. 0 is no limit.'),
  offset: count.describe('Records to skip.'),
  rrClass: listOf((text) => recordClasses.mnemonic(recordClasses.parse(text))).describe('Record classes.'),
  rrType: recordTypeList.describe('Record types.'),
  customerID: listOf(parseCustomer).describe("Narrows the caller's own customers."),
  tlp: listOf(parseTlp).describe('Any of white, green, amber and red.'),
  aggregate: boolean.describe("False gives each customer's records separately."),
  aggregateResult: boolean.describe('The same as `aggregate`.'),
  includeAnonymous: boolean.describe("False keeps only the caller's customers' records."),
  includeAnonymousResults: boolean.describe('The same as `includeAnonymous`.'),
});

/** For the routes that have the query in their path. */
export const searchOptions = searchParameters.omit({ query: true });
const queryAlone = searchParameters.pick({ query: true });
const NO_OPTIONS = optionsIn({});

export interface Search {
  readonly request: FindRequest;
  /** The parameters that mean nothing here. Existing clients send some, so they are not refused. */
  readonly ignored: readonly string[];
}

/** Reads a search from the query string and the body, which is JSON or a form. The path's query wins. */
export async function searchOf(
  exchange: Exchange,
  query: string | undefined,
  defaultLimit: number,
): Promise<Search> {
  const text = (await textBodyOf(exchange)).trim();
  const body = /^\w+=/.test(text) ? parseForm(text) : jsonObjectIn(text);
  const given: Record<string, unknown> = { ...(exchange.request.query as object), ...body };
  const asked = parseParameters(queryAlone, query === undefined ? given : { query });
  const names = Object.keys(given);
  const { filter, offset, limit } = names.length === 0 ? NO_OPTIONS : optionsIn(given);
  return {
    request: {
      query: asked.query,
      scope: scopeOf(exchange.caller),
      filter,
      offset,
      limit: limit ?? defaultLimit,
    },
    ignored: names.filter((name) => !Object.hasOwn(searchParameters.shape, name)),
  };
}

function optionsIn(given: object): { filter: RecordFilter; offset: number; limit: number | undefined } {
  const options = parseParameters(searchOptions, given);
  const filter = {
    types: options.rrType,
    classes: options.rrClass,
    tlps: options.tlp,
    customers: options.customerID,
    excludeAnonymous: !(options.includeAnonymous ?? options.includeAnonymousResults ?? true),
    separate: !(options.aggregate ?? options.aggregateResult ?? true),
    since: 0,
    until: 0,
  };
  return { filter, offset: options.offset ?? 0, limit: options.limit };
}
