// Existing clients put any parameter in the query string, in a JSON body or in a form, so these routes read them all.
import { parse as parseForm } from 'node:querystring';
import { passiveDnsOptions, passiveDnsQuery, type RouteName } from '#api';
import type { FindRequest, RecordFilter } from '#contracts/subdomains/v1/records';
import { scopeOf } from '../access/caller.js';
import { jsonObjectIn, textBodyOf } from '../http/body.js';
import { parseParameters, type RequestParser } from '../http/parameters.js';

const DEFAULT_LIMIT = 25;

// Most requests have no options, so the defaults are parsed once.
const DEFAULT_OPTIONS = parseOptions({});

export interface Search {
  readonly request: FindRequest;
  /** The parameters that mean nothing here. Existing clients send some, so they are not refused. */
  readonly ignored: readonly string[];
}

/** Reads a search. The body wins over the query string, and a query in the path wins over both. */
export async function readSearch<Name extends RouteName>(
  { exchange, raw }: RequestParser<Name>,
  defaultLimit = DEFAULT_LIMIT,
): Promise<Search> {
  const text = (await textBodyOf(exchange)).trim();
  const body = /^\w+=/.test(text) ? parseForm(text) : jsonObjectIn(text);
  const given = { ...raw.query, ...body };
  const { query } = parseParameters(passiveDnsQuery, 'query' in raw.path ? raw.path : given);
  const names = Object.keys(given);
  const { filter, offset, limit = defaultLimit } = names.length === 0 ? DEFAULT_OPTIONS : parseOptions(given);
  return {
    request: { query, scope: scopeOf(exchange.caller), filter, offset, limit },
    ignored: names.filter((name) => name !== 'query' && !Object.hasOwn(passiveDnsOptions.shape, name)),
  };
}

/** Reads a search in the Common Output Format, which by default has no limit. CIRCL's headers win over parameters. */
export async function readCofSearch(parser: RequestParser<'GET /pdns/v3/cof/{query}'>): Promise<FindRequest> {
  const { request } = await readSearch(parser, 0);
  const headers = parser.headers();
  const types = headers['dribble-filter-rrtype'];
  return {
    ...request,
    filter: types.length > 0 ? { ...request.filter!, types } : request.filter,
    limit: headers['dribble-paginate-count'] ?? request.limit,
    offset: headers['dribble-paginate-cursor'] ?? request.offset,
  };
}

function parseOptions(given: unknown): { filter: RecordFilter; offset: number; limit: number | undefined } {
  const options = parseParameters(passiveDnsOptions, given);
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
