// Pages, the `fields` parameter and the three formats, which all lists of the attribution dialect share.
import type * as api from '#api';
import { toCsv } from '#api/csv';
import type { Page as PageRequest } from '#contracts/attribution/v1/inventory';
import { scopeOf } from '../access/caller.js';
import type { Exchange } from '../http/exchange.js';
import { acceptedTypes, Payload } from '../http/payload.js';
import { toXml } from '../http/xml.js';

const DEFAULT_LIMIT = 100;
const MAX_LIMIT = 100_000;

/** A body as JSON, or encoded as CSV or XML where the request asks for that. */
export type Formatted<Body> = Body | Payload<'text/csv' | 'application/xml', Body>;

export type FormattedRow<Row> = Formatted<api.Selectable<Row>>;
export type FormattedPage<Row> = Formatted<api.Page<api.Selectable<Row>>>;

/** What to ask the service for. It takes a limit of 0 for no limit, so a request for the count alone fetches one row. */
export function pageRequest({ caller }: Exchange, query: api.PageQuery, guid = ''): PageRequest {
  return {
    scope: scopeOf(caller),
    guid,
    q: query.q ?? '',
    sort: query.sort,
    offset: query.offset ?? 0,
    limit: Math.max(limitOf(query), 1),
  };
}

/** One object, in the format and with the fields that were asked for. */
export function rowReply<Row extends object>(
  exchange: Exchange,
  query: api.FormatQuery,
  whole: Row,
): FormattedRow<Row> {
  const row = selectFields(query, whole);
  return inFormat(exchange, query, row, [row]);
}

/** A page of a list, in the format and with the fields that were asked for. `count` is the length of the whole list. */
export function pageReply<Row extends object>(
  exchange: Exchange,
  query: api.PageQuery,
  count: number,
  rows: readonly Row[],
): FormattedPage<Row> {
  const page = paginate(exchange, query, count, rows);
  return inFormat(exchange, query, page, page.results);
}

/** A page with links that keep every filter. The count and the next link are also headers, since CSV has no place for them. */
export function paginate<Row extends object>(
  { request, reply }: Exchange,
  query: api.PageQuery,
  count: number,
  rows: readonly Row[],
): api.Page<api.Selectable<Row>> {
  const limit = limitOf(query);
  const { offset = 0 } = query;
  const link = (to: number): string => {
    const [path, search] = request.url.split(/\?(.*)/s);
    const parameters = new URLSearchParams(search);
    parameters.set('limit', String(limit));
    parameters.set('offset', String(to));
    // The host and path are the caller's text, which must not be able to end the link in its header.
    const base = `${request.protocol}://${request.host}${path}`.replace(/[<>"\s]/g, encodeURIComponent);
    return `${base}?${parameters.toString()}`;
  };
  const next = limit > 0 && offset + limit < count ? link(offset + limit) : null;
  const previous = limit > 0 && offset > 0 ? link(Math.max(offset - limit, 0)) : null;
  reply.headers({ 'X-Total-Count': count, ...(next && { Link: `<${next}>; rel="next"` }) });
  return {
    links: { next, previous },
    count,
    results: rows.slice(0, limit).map((row) => selectFields(query, row)),
  };
}

/** Encodes a body as `format` says, or else as the most wanted type in `Accept`. CSV has only the body's `rows`. */
export function inFormat<Body>(
  exchange: Exchange,
  { format, fields }: api.FormatQuery,
  body: Body,
  rows: readonly object[],
): Formatted<Body> {
  const chosen = format ?? /^(?:text|application)\/(csv|xml)\b/.exec(acceptedTypes(exchange)[0] ?? '')?.[1];
  if (chosen === 'csv') return new Payload('text/csv', flatCsv(rows, fields));
  if (chosen !== 'xml') return body;
  return new Payload('application/xml', toXml(body, { root: 'root', items: { results: 'result' } }));
}

/** Keeps the keys that `fields` names, or all where it is empty. A dotted name keeps the whole object that it is in. */
export function selectFields<Row extends object>({ fields }: api.FormatQuery, row: Row): api.Selectable<Row> {
  if (fields.length === 0) return row;
  const kept = Object.entries(row).filter(([key]) => fields.some((field) => field.split('.')[0] === key));
  return Object.fromEntries(kept) as Partial<Row>;
}

/** A limit above the maximum is lowered, and `links.next` leads to the rest. */
function limitOf({ limit = DEFAULT_LIMIT }: api.PageQuery): number {
  return Math.min(limit, MAX_LIMIT);
}

/** Nested objects become dotted columns. With no rows, `fields` is the header. */
function flatCsv(rows: readonly object[], fields: string[]): string {
  const flat = rows.map((row) => new Map(cellsOf(row)));
  const named = new Set(flat.flatMap((row) => [...row.keys()]));
  // A null object needs no column where other rows have given it one for each key.
  const columns =
    rows.length === 0
      ? fields
      : [...named].filter((column) => !named.values().some((other) => other.startsWith(`${column}.`)));
  return toCsv(
    columns,
    flat.map((row) => columns.map((column) => row.get(column) ?? '')),
  );
}

function cellsOf(row: object, prefix = ''): [column: string, cell: string][] {
  return Object.entries(row).flatMap(([key, value]: [string, unknown]): [string, string][] =>
    typeof value === 'object' && value !== null && !Array.isArray(value)
      ? cellsOf(value, `${prefix}${key}.`)
      : [[prefix + key, cellOf(value)]],
  );
}

function cellOf(value: unknown): string {
  if (value === null || value === undefined) return '';
  if (typeof value === 'string') return value;
  if (Array.isArray(value) && value.every((item) => typeof item === 'string')) return value.join(', ');
  return JSON.stringify(value);
}
