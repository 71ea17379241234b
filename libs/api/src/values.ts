// The building blocks of replies. Their schemas give types and the OpenAPI document; no reply is parsed at run time.
import { z } from 'zod';

export const text = z.string();
export const texts = z.array(text);
export const integer = z.int();
export const boolean = z.boolean();
export const time = integer.describe('Unix seconds.');
export const date = z.iso.date().meta({ pattern: undefined });
export const seen = { first_seen: time, last_seen: time };
export const companyName = z.object({ guid: text, name: text }).meta({ id: 'CompanyName' });
export const sourceKinds = z
  .array(z.enum(['dns', 'list', 'live', 'certificate', 'zone']))
  .describe('The kinds of source that saw it.');
export const seenBy = texts.describe('The names of the sources that saw it, sorted.');

export type CompanyName = z.output<typeof companyName>;
export type SourceKind = z.output<typeof sourceKinds>[number];

/** Makes keys optional. They are left out of a reply where nothing is known. */
export function whereKnown<Shape extends z.ZodRawShape>(
  shape: Shape,
): { -readonly [Key in keyof Shape]: z.ZodOptional<Shape[Key]> } {
  return z.object(shape).partial().shape;
}

/**
 * A record from which the `fields` parameter can remove any key. `~whole` exists only in the type, where it tells
 * the client what the record has when `fields` is not sent.
 */
export type Selectable<Whole> = Partial<Whole> & { readonly '~whole'?: Whole };

/** `id` names the schema in the OpenAPI document. */
export function selectable<Whole extends z.ZodObject>(
  id: string,
  whole: Whole,
): z.ZodType<Selectable<z.output<Whole>>> {
  const partial: z.ZodType = whole.partial().meta({ id });
  return partial as z.ZodType<Selectable<z.output<Whole>>>;
}

export const NDJSON = 'application/x-ndjson';

/** A reply's schema for each of its media types. */
export type Content = Readonly<Record<string, z.ZodType>>;
export type JsonContent<Body> = { 'application/json': z.ZodType<Body> };
export type LinesContent<Line> = { [NDJSON]: z.ZodType<Line> };
export type TextContent<MediaType extends string> = Record<MediaType, z.ZodString>;

export function json<Body>(body: z.ZodType<Body>): JsonContent<Body> {
  return { 'application/json': body };
}

export function lines<Line>(line: z.ZodType<Line>): LinesContent<Line> {
  return { [NDJSON]: line.describe('Each line is one of these.') };
}

export function textual<const MediaType extends string>(...mediaTypes: MediaType[]): TextContent<MediaType> {
  return Object.fromEntries(mediaTypes.map((type) => [type, text])) as TextContent<MediaType>;
}
