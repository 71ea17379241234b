// What the routes of the attribution dialect share: their prefixes, formats, paging and errors.
import { z } from 'zod';
import * as parameter from './parameters.js';
import { integer, json, type JsonContent, text, type TextContent, textual } from './values.js';

export const attributionError = z.object({ detail: text }).meta({ id: 'AttributionError' });

export const pageLinks = z.object({ next: text.nullable(), previous: text.nullable() });
export const pageHead = z.object({ links: pageLinks, count: integer });

export type AttributionError = z.output<typeof attributionError>;
export type PageHead = z.output<typeof pageHead>;
export type Page<Row> = PageHead & { results: Row[] };

type AnyFormat<Body> = JsonContent<Body> & TextContent<'text/csv' | 'application/xml'>;

/** A reply that `format` or `Accept` can turn into CSV or XML. */
export function inAnyFormat<Body>(body: z.ZodType<Body>): AnyFormat<Body> {
  return { ...json(body), ...textual('text/csv', 'application/xml') };
}

export function pageOf<Row>(row: z.ZodType<Row>): AnyFormat<Page<Row>> {
  return inAnyFormat(pageHead.extend({ results: z.array(row) }));
}

/** What every route of the dialect has, given its path after `/ratings/v1`. Existing clients use two more prefixes. */
export function attributionRoute(path: string): {
  area: 'Companies';
  aliases: string[];
  ignoresEmptyParameters: true;
} {
  return {
    area: 'Companies',
    aliases: [`/v1${path}`, `/customer-api/v1${path}`],
    ignoresEmptyParameters: true,
  };
}

/** Existing clients repeat parameters, and the last value counts. */
export function lastValue<Output, Sent>(schema: z.ZodType<Output, Sent>): z.ZodType<Output, Sent> {
  return parameter.sentAs(z.preprocess((value) => [value].flat().at(-1), schema));
}

/** One of some words, in upper or lower case. */
export function oneOf<const Word extends string>(...allowed: Word[]): z.ZodType<Word, Word> {
  const word = z.enum(allowed, { error: `must be ${allowed.join(' or ')}` });
  return parameter.sentAs(lastValue(z.string().toLowerCase().pipe(word).meta({ enum: allowed })));
}

export const words = lastValue(z.string()).optional();
export const list = parameter.listOf(String);

export const formatQuery = z.object({
  format: oneOf('json', 'csv', 'xml').optional(),
  fields: list.describe('The keys to keep.'),
});

export const pageQuery = formatQuery.extend({
  limit: lastValue(parameter.wholeNumber(0, Number.MAX_SAFE_INTEGER))
    .optional()
    .describe('Rows on a page, up to 100,000. 0 gives the count alone.'),
  offset: lastValue(parameter.wholeNumber(0, 2 ** 31 - 1))
    .optional()
    .describe('Rows to skip.'),
  q: words.describe('Text to search for.'),
  sort: list.describe('Keys to sort by. A minus sign in front sorts downwards.'),
});

export type FormatQuery = z.output<typeof formatQuery>;
export type PageQuery = z.output<typeof pageQuery>;
