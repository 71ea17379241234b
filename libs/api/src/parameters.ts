// The building blocks of query strings and request bodies. A schema's output type is what a handler receives, and
// its input type is what a user of the client writes.
import { z } from 'zod';
import { Malformed, parseCustomer, parseTime, recordTypes } from '#net';

/** Declares what a client writes for a parameter, where zod knows only that it arrives as text, or not even that. */
export function sentAs<Output, Sent>(schema: z.ZodType<Output>): z.ZodType<Output, Sent> {
  return schema as z.ZodType<Output, Sent>;
}

/** Text in a query string. A repeated parameter arrives as an array, and is refused. */
export const text = z.string({ error: 'must be given once, as text' });

/** Text that a JSON body must have. */
export const requiredText = z.string({ error: 'must be given, as text' });

/** A switch in a JSON body. */
export const jsonFlag = z.boolean({ error: 'must be true or false' });

/** For a route that refuses every parameter in its query string. A route with no schema ignores them instead. */
export const noQuery = z.strictObject({});

/** Text that a parser of names, addresses or times accepts. The parser's complaint becomes the error. */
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

/** Lets a JSON body give a number where the schema reads text. */
export function orNumber<T>(schema: z.ZodType<T>): z.ZodType<T, string | number> {
  return sentAs(z.preprocess((value) => (typeof value === 'number' ? String(value) : value), schema));
}

export function wholeNumber(min: number, max: number): z.ZodType<number, number> {
  const error = `must be a whole number from ${min} to ${max}`;
  return sentAs(
    text
      .regex(/^\d+$/, error)
      .transform(Number)
      .pipe(z.number({ error }).min(min, error).max(max, error))
      .meta({ type: 'integer', minimum: min, maximum: max, pattern: undefined }),
  );
}

export type List<T> = z.ZodDefault<z.ZodType<T[], string | readonly string[]>>;

/** A parameter that may be repeated, or hold a comma-separated list or a JSON array. An empty one is no filter. */
export function listOf<T>(parse: (text: string) => T): List<T> {
  const itemsOf = (value: unknown): unknown[] =>
    [value ?? []]
      .flat()
      .flatMap((item: unknown) =>
        typeof item === 'string' || typeof item === 'number' ? String(item).split(',') : [item],
      )
      .map((item) => (typeof item === 'string' ? item.trim() : item))
      .filter((item) => item !== '');
  return sentAs<T[], string | readonly string[]>(z.preprocess(itemsOf, z.array(parsedWith(parse)))).default(
    [],
  );
}

/** Reads `true`, `false`, `1` or `0`. */
export function truthValue(
  error = 'must be true or false',
  ...alsoTrue: string[]
): z.ZodType<boolean, boolean> {
  return sentAs(
    z
      .stringbool({ truthy: ['true', '1', ...alsoTrue], falsy: ['false', '0'], error })
      .meta({ type: 'boolean' }),
  );
}

/** A switch in a query string. Naming it with no value turns it on. */
export const flag = truthValue('must be true or false', '');

/** Unix seconds or ISO 8601. An offset's plus sign arrives as a space when it was not percent-encoded. */
export const time: z.ZodType<number, string | number> = parsedWith((value) =>
  parseTime(value.replace(/(?<=:\d\d(?:\.\d+)?) (?=\d\d:?(?:\d\d)?$)/, '+')),
).meta({ type: ['string', 'integer'], description: 'Unix seconds or ISO 8601.' });

export const customer = parsedWith<string>(parseCustomer);

export const recordTypeList = listOf((type) => recordTypes.mnemonic(recordTypes.parse(type)));

export const CURSOR_DESCRIPTION = 'The `_meta.next_cursor` of the previous page.';

/** The `limit` of a route that pages its records. */
export function pageSize(usual: number, max: number): z.ZodDefault<z.ZodType<number, number>> {
  return wholeNumber(1, max).default(usual).describe('Records on a page.');
}

/** A `cursor` that is the number of records before its page. */
export function offsetCursor(max: number): z.ZodDefault<z.ZodType<number, string>> {
  return sentAs<number, string>(wholeNumber(0, max)).default(0).describe(CURSOR_DESCRIPTION);
}
