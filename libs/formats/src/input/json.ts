import { Malformed } from '#net';
import { requireDecoded } from './encoding.js';
import { MAX_NESTING } from './json-scanner.js';

export type JsonObject = Readonly<Record<string, unknown>>;

// Shorter text cannot nest deeply enough to overflow the stack, so a typical line skips the check of its depth.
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

/** Returns a value as JSON, or throws `Malformed` if any text in it has bytes of an unknown code page. */
export function stringifyDecoded(value: object): string {
  return JSON.stringify(value, (_, item: unknown) =>
    typeof item === 'string' ? requireDecoded(item) : item,
  );
}

// The functions below read one field of a record, and throw `Malformed` if it has the wrong type.

/** A field that holds text or a number. Null and the empty string count as absent. */
export function optionalScalar(object: JsonObject, key: string): string | number | undefined {
  const value = object[key] ?? '';
  if (typeof value === 'string' || typeof value === 'number') return value === '' ? undefined : value;
  throw new Malformed(key, 'is neither text nor a number');
}

export function requiredText(object: JsonObject, key: string): string {
  const value = optionalScalar(object, key);
  if (value === undefined) throw new Malformed(key, 'is missing');
  return String(value);
}

/** A field that holds one text, or a list of at least one. */
export function nonEmptyTexts(object: JsonObject, key: string): string[] {
  const value = object[key] ?? [];
  const items: unknown[] = Array.isArray(value) ? value : [value];
  if (items.length === 0) throw new Malformed(key, 'is missing');
  if (items.every((item) => typeof item === 'string')) return items;
  throw new Malformed(key, 'is neither text nor a list of texts');
}

/** A field that must be present and hold texts, though its list may be empty. */
export function requiredTexts(object: JsonObject, key: string): string[] {
  const value = object[key];
  return Array.isArray(value) && value.length === 0 ? [] : nonEmptyTexts(object, key);
}

export function requiredObject(object: JsonObject, key: string): JsonObject {
  const value = object[key];
  if (isObject(value)) return value;
  throw new Malformed(key, 'is not an object');
}

export function optionalObject(object: JsonObject, key: string): JsonObject | undefined {
  return (object[key] ?? undefined) === undefined ? undefined : requiredObject(object, key);
}

/** Returns an empty string if the field is absent. */
export function textOrEmpty(object: JsonObject, key: string): string {
  return optionalText(object, key) ?? '';
}

export function optionalText(entry: JsonObject, key: string): string | undefined {
  return optionalScalar(entry, key)?.toString();
}

export function optionalNumber(entry: JsonObject, key: string): number | undefined {
  const value = optionalScalar(entry, key);
  if (typeof value !== 'string') return value;
  if (/^\d+$/.test(value)) return Number(value);
  throw new Malformed(key, 'is not a number');
}

export function optionalTimes(entry: JsonObject, key: string): (string | number)[] {
  const time = optionalScalar(entry, key);
  return time === undefined ? [] : [time];
}

export function optionalTexts(entry: JsonObject, key: string): string[] {
  return [entry[key] ?? []].flat().length === 0 ? [] : nonEmptyTexts(entry, key).filter(Boolean);
}

/** A field that holds one object or a list of them. */
export function optionalObjects(entry: JsonObject, key: string): JsonObject[] {
  const items: unknown[] = [entry[key] ?? []].flat();
  if (items.every((item) => typeof item === 'object' && item !== null)) return items as JsonObject[];
  throw new Malformed(key, 'is neither an object nor a list of objects');
}
