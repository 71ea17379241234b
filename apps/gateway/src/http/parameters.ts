import { z } from 'zod';
import { Malformed, parseTime, quote } from '#net';
import { Failure } from '#runtime';

/** A parameter that the route does not have. */
export class UnknownParameter extends Failure {
  constructor(
    readonly parameter: string,
    readonly valid: readonly string[],
  ) {
    super('invalid', `${quote(parameter)} is not a parameter of this route`);
  }
}

/** A value that a parameter cannot take. A part of the path has no name. */
export class BadValue extends Failure {
  constructor(
    readonly parameter: string | undefined,
    readonly value: unknown,
    complaint: string,
  ) {
    super('invalid', parameter === undefined ? complaint : `${parameter}: ${complaint}`);
  }
}

/** Checks a query string or a body against its schema, and fails on the first parameter that is wrong. */
export function parseParameters<Schema extends z.ZodObject>(
  schema: Schema,
  input: unknown,
): z.output<Schema> {
  const result = schema.safeParse(input);
  if (result.success) return result.data;
  const { issues } = result.error;
  const unknown = issues.find((issue) => issue.code === 'unrecognized_keys');
  if (unknown) throw new UnknownParameter(unknown.keys[0] ?? '', Object.keys(schema.shape));
  const { path, message } = issues[0]!;
  // Of a list, the item at fault is named and echoed, rather than all of it.
  const value = path.reduce(
    (outer, step) => (outer as Record<PropertyKey, unknown> | undefined)?.[step],
    input,
  );
  const given = (input as Record<PropertyKey, unknown>)[path[0]!];
  if (Array.isArray(given))
    throw new BadValue(z.core.toDotPath(path), path.length > 1 ? value : undefined, message);
  throw new BadValue(String(path[0]), given, message);
}

export function parsePathPart<T>(parse: (text: string) => T, text: string): T {
  try {
    return parse(text);
  } catch (error) {
    throw error instanceof Malformed ? new BadValue(undefined, text, error.message) : error;
  }
}

/** Text in a query string, which holds an array where a parameter is repeated. */
export const text = z.string({ error: 'must be given once, as text' });

/** For a route that takes no parameters in its query string. */
export const noQuery = z.strictObject({});

/** JSON may give as a number what a query string gives as text. */
export function asText(value: unknown): unknown {
  return typeof value === 'number' ? String(value) : value;
}

/** Text that one of the parsers of names, addresses and times accepts. */
export function parsedWith<T>(parse: (text: string) => T): z.ZodType<T, string> {
  return text.transform((value, context) => {
    try {
      return parse(value);
    } catch (error) {
      if (!(error instanceof Malformed)) throw error;
      context.addIssue(error.message);
      return z.NEVER;
    }
  });
}

export function wholeNumber(min: number, max: number): z.ZodType<number, string> {
  const error = `must be a whole number from ${min} to ${max}`;
  return text
    .regex(/^\d+$/, error)
    .transform(Number)
    .pipe(z.number({ error }).min(min, error).max(max, error))
    .meta({ type: 'integer', minimum: min, maximum: max, pattern: undefined });
}

/** A parameter that may be repeated, or hold a comma-separated list or a JSON array. An empty one is no filter. */
export function listOf<T>(parse: (text: string) => T): z.ZodType<T[]> {
  const itemsOf = (value: unknown): unknown[] =>
    [value ?? []]
      .flat()
      .flatMap((item: unknown) =>
        typeof item === 'string' || typeof item === 'number' ? String(item).split(',') : [item],
      )
      .map((item) => (typeof item === 'string' ? item.trim() : item))
      .filter((item) => item !== '');
  return z.preprocess(itemsOf, z.array(parsedWith(parse))).default([]);
}

/** A switch in a query string. Naming it with no value turns it on. */
export const flag = truthValue('must be true or false', '');

/** `true`, `false`, `1` or `0`. */
export function truthValue(
  error = 'must be true or false',
  ...alsoTrue: string[]
): z.ZodType<boolean, string> {
  return z
    .stringbool({ truthy: ['true', '1', ...alsoTrue], falsy: ['false', '0'], error })
    .meta({ type: 'boolean' });
}

/** Unix seconds or ISO 8601. An offset's plus sign arrives as a space when it was not percent-encoded. */
export const time = parsedWith((value) =>
  parseTime(value.replace(/(?<=:\d\d(?:\.\d+)?) (?=\d\d:?(?:\d\d)?$)/, '+')),
).meta({ type: ['string', 'integer'], description: 'Unix seconds or ISO 8601.' });
