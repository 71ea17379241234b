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
