// Reads a subdomain search. The published API checks the body before the query string, and echoes its options.
import { NotFoundException } from '@nestjs/common';
import { MAX_SEARCH_PAGE, searchBody, type SearchOption, type SubdomainField } from '#api';
import type { SearchRequest } from '#contracts/subdomains/v1/subdomains';
import { attempt, type DomainName, parseDomain } from '#net';
import { hasKey, scopeOf } from '../../access/caller.js';
import { jsonBodyOf } from '../../http/body.js';
import { wantsNdjson } from '../../http/ndjson.js';
import { BadValue, parseParameters, type RequestParser, UnknownParameter } from '../../http/parameters.js';

const MAX_LIVE_PAGE = { anonymous: 1000, keyed: 10_000 };

const VERSIONS = ['ipv4', 'ipv6'] as const;

type Version = (typeof VERSIONS)[number];
type VersionOptions = Readonly<Record<SearchOption, boolean>>;
type Options = Readonly<Record<Version, VersionOptions>>;

const DEFAULTS: VersionOptions = { history: false, latest: true, live: false, meta: true, oldest: false };
const OPTION_NAMES = Object.keys(DEFAULTS) as SearchOption[];

// Most searches have no body, so these are worked out once.
const DEFAULT_OPTIONS: Options = { ipv4: DEFAULTS, ipv6: DEFAULTS };
const DEFAULT_ECHO = echoOf(DEFAULT_OPTIONS);

/** What to ask the subdomains service, and what to do with its answer. */
export interface SearchPlan {
  readonly request: SearchRequest;
  readonly options: Options;
  /** Undefined for every field. */
  readonly fields: readonly SubdomainField[] | undefined;
  readonly isLive: boolean;
  readonly isStreamed: boolean;
}

/** An error echoes as much of the request as had been understood when it arose. */
export async function readSearchPlan(
  parser: RequestParser<'POST /v1/subdomains/{domain}'>,
): Promise<SearchPlan> {
  const { exchange, raw } = parser;
  // The router takes `/v1/subdomains/` for this route with an empty domain.
  if (raw.path.domain === '') throw new NotFoundException();
  const body = await jsonBodyOf(exchange);
  exchange.echo({ ...body, ...raw.path });
  const { domain } = parser.path();
  const options = optionsIn(body);
  exchange.echo({ domain, ...(options === DEFAULT_OPTIONS ? DEFAULT_ECHO : echoOf(options)) });
  const query = parser.query();

  const { caller } = exchange;
  const isStreamed = wantsNdjson(exchange);
  const isLive = options.ipv4.live || options.ipv6.live;
  const livePage = hasKey(caller) ? MAX_LIVE_PAGE.keyed : MAX_LIVE_PAGE.anonymous;
  const limit = Math.min(
    query.limit ?? (isStreamed ? Infinity : MAX_SEARCH_PAGE),
    isLive ? livePage : Infinity,
  );
  const request = {
    domain,
    scope: scopeOf(caller),
    ipv4: options.ipv4,
    ipv6: options.ipv6,
    limit: limit === Infinity ? 0 : limit,
    after: query.cursor ? nameInCursor(query.cursor, domain) : '',
    since: query.since,
    includeApex: query.include_apex,
    storeLive: hasKey(caller),
  };
  return { request, options, fields: query.fields, isLive, isStreamed };
}

/** The cursor of the page that follows a name. It is null for no name, which is how the service says that none follows. */
export function cursorAfter(name: string): string | null {
  return name === '' ? null : Buffer.from(name).toString('base64url');
}

function nameInCursor(cursor: string, domain: DomainName): DomainName {
  const name = attempt(parseDomain, Buffer.from(cursor, 'base64url').toString());
  if (name !== undefined && `.${name}`.endsWith(`.${domain}`)) return name;
  throw new BadValue('cursor', cursor, 'is not the next_cursor of a search of this domain');
}

/** Resolves a body's options: `ipv4.*` and `ipv6.*` win over `ip.*`, which wins over the defaults. */
function optionsIn(body: Record<string, unknown>): Options {
  const names = Object.keys(body);
  if (names.length === 0) return DEFAULT_OPTIONS;
  const unknown = names.find((name) => !Object.hasOwn(searchBody.shape, name));
  // The published error lists only the ten names that are echoed, though `ip.*` is valid too.
  if (unknown !== undefined) throw new UnknownParameter(unknown, Object.keys(DEFAULT_ECHO));
  const given = parseParameters(searchBody, body);
  const resolve = (version: Version): VersionOptions => {
    const resolved = { ...DEFAULTS };
    for (const name of OPTION_NAMES)
      resolved[name] = given[`${version}.${name}`] ?? given[`ip.${name}`] ?? DEFAULTS[name];
    return resolved;
  };
  return { ipv4: resolve('ipv4'), ipv6: resolve('ipv6') };
}

function echoOf(options: Options): Record<string, boolean> {
  return Object.fromEntries(
    VERSIONS.flatMap((version) => OPTION_NAMES.map((name) => [`${version}.${name}`, options[version][name]])),
  );
}
