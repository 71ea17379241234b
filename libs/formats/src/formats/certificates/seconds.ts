import { parseTime } from '#net';
import type { JsonObject } from '../../input/json.js';
import { scalarIn } from '../../input/json-fields.js';

const FAR_FROM_NOW = /^(?:19[0-6]|2[1-9]\d|[3-9]\d\d)\d-\d\d-\d\dT\d\d:\d\d:\d\d$/;

export function secondsIn(object: JsonObject, key: string): number | undefined {
  const value = scalarIn(object, key);
  if (typeof value !== 'string') return value;
  // A certificate may be valid at times when nothing can have been seen, such as in 9999.
  return (FAR_FROM_NOW.test(value) && Date.parse(`${value}Z`) / 1000) || parseTime(value.trim());
}
