import { Malformed } from '#net';
import { legible } from './encoding.js';
import { MAX_NESTING } from './json-scanner.js';

export type JsonObject = Readonly<Record<string, unknown>>;

// Shorter text cannot nest deeply enough to overflow a stack, so the usual line is spared the walk.
const SHALLOW_LENGTH = 2048;

export function parseObject(text: string): JsonObject {
  let object: JsonObject | undefined;
  try {
    if (text.startsWith('{')) object = JSON.parse(text) as JsonObject;
  } catch {
    // The parser's own message would quote the text without bounds or escapes.
  }
  if (!object) throw new Malformed(text, 'is not a JSON object');
  if (text.length > SHALLOW_LENGTH && nestsDeeper(object, MAX_NESTING)) {
    throw new Malformed(text, `nests deeper than ${MAX_NESTING}`);
  }
  return object;
}

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function nestsDeeper(value: unknown, levels: number): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return levels === 0 || Object.values(value).some((inner) => nestsDeeper(inner, levels - 1));
}

/** A value as JSON. It is malformed if any text in it has bytes of an unknown code page. */
export function legibleJson(value: object): string {
  return JSON.stringify(value, (_, item: unknown) => (typeof item === 'string' ? legible(item) : item));
}

// Readers of a JSON record's fields. Tools leave a field out, or set it to null, when they have nothing to say.

// The functions below read one field of a record, and throw `Malformed` if it has the wrong type.

/** A field that holds text or a number. Null and the empty string count as absent. */
export function scalarIn(object: JsonObject, key: string): string | number | undefined {
  const value = object[key] ?? '';
  if (typeof value === 'string' || typeof value === 'number') return value === '' ? undefined : value;
  throw new Malformed(key, 'is neither text nor a number');
}

export function textIn(object: JsonObject, key: string): string {
  const value = scalarIn(object, key);
  if (value === undefined) throw new Malformed(key, 'is missing');
  return String(value);
}

/** A field that holds one text or a list of them. */
export function textsIn(object: JsonObject, key: string): string[] {
  const value = object[key] ?? [];
  const items: unknown[] = Array.isArray(value) ? value : [value];
  if (items.length === 0) throw new Malformed(key, 'is missing');
  if (items.every((item) => typeof item === 'string')) return items;
  throw new Malformed(key, 'is neither text nor a list of texts');
}

/** A list of texts that may be empty, though not absent. */
export function listIn(object: JsonObject, key: string): string[] {
  const value = object[key];
  return Array.isArray(value) && value.length === 0 ? [] : textsIn(object, key);
}

export function objectIn(object: JsonObject, key: string): JsonObject {
  const value = object[key];
  if (isObject(value)) return value;
  throw new Malformed(key, 'is not an object');
}

export function optionalObject(object: JsonObject, key: string): JsonObject | undefined {
  return (object[key] ?? undefined) === undefined ? undefined : objectIn(object, key);
}

/** Empty where the field is absent. */
export function labelIn(object: JsonObject, key: string): string {
  return optionalText(object, key) ?? '';
}

export function optionalText(entry: JsonObject, key: string): string | undefined {
  return scalarIn(entry, key)?.toString();
}

export function numberAt(entry: JsonObject, key: string): number | undefined {
  const value = scalarIn(entry, key);
  if (typeof value !== 'string') return value;
  if (/^\d+$/.test(value)) return Number(value);
  throw new Malformed(key, 'is not a number');
}

export function timesAt(entry: JsonObject, key: string): (string | number)[] {
  const time = scalarIn(entry, key);
  return time === undefined ? [] : [time];
}

export function listAt(entry: JsonObject, key: string): string[] {
  return [entry[key] ?? []].flat().length === 0 ? [] : textsIn(entry, key).filter(Boolean);
}

/** A field that holds one object or a list of them. */
export function objectsAt(entry: JsonObject, key: string): JsonObject[] {
  const items: unknown[] = [entry[key] ?? []].flat();
  if (items.every((item) => typeof item === 'object' && item !== null)) return items as JsonObject[];
  throw new Malformed(key, 'is neither an object nor a list of objects');
}
