import { isListProperty, isProperty, parseProperty, type Properties } from '#global-irt';
import { Malformed, quote } from '#net';
import { legible } from '../input/encoding.js';
import type { JsonObject } from '../input/json.js';
import type { Job } from './delivery.js';
import { isoSpelling } from './times.js';

const FOREIGN = /^-(?!recon-)/;
const DATES = new Set(['establishment', 'last-modified']);

/** The valid properties of a team. A bad value is reported and costs only itself, even within a list. */
export function propertiesOf(raw: JsonObject, job: Job): Properties {
  const { tally } = job;
  const properties: Record<string, string | string[]> = {};
  for (const [name, given] of Object.entries(raw)) {
    const guard = (step: () => void): void => tally.guard(() => naming(name, step), undefined);
    const texts: string[] = [];
    for (const item of [given].flat()) {
      if (item === null || item === undefined || item === '') continue;
      guard(() => {
        const text = DATES.has(name) ? dateOf(textOf(name, item), job) : textOf(name, item);
        texts.push(...[parseProperty(name, text) ?? []].flat());
      });
    }
    if (texts.length === 0) continue;
    const isList = Array.isArray(given) || isListProperty(name);
    guard(() => void (properties[name] = parseProperty(name, isList ? texts : texts[0]!)!));
  }
  return properties;
}

export function parseTeamId(raw: unknown): string {
  const id = textOf('id', raw ?? '').trim();
  if (/^[\w.-]{0,200}$/.test(id)) return id;
  throw new Malformed(id, 'is not an id: use up to 200 letters, digits, ".", "_" and "-"');
}

function textOf(name: string, value: unknown): string {
  if (typeof value === 'number' || typeof value === 'boolean') return String(value);
  if (typeof value !== 'string') {
    // Another repository's own property may have any shape, and survives as JSON.
    if (FOREIGN.test(name)) return JSON.stringify(value);
    throw new Malformed(JSON.stringify(value), 'is not text');
  }
  if (value.includes('\0')) throw new Malformed(value, 'has a NUL character');
  return legible(value);
}

/** A date that cannot be read is no reason to lose what the team says. */
function dateOf(text: string, { options, tally }: Job): string {
  try {
    return isoSpelling(text, options.dates);
  } catch (error) {
    if (!(error instanceof Malformed)) throw error;
    tally.warn('dates', `line ${tally.line}: kept as written, since ${error.message}`);
    return text;
  }
}

function naming(name: string, step: () => void): void {
  try {
    step();
  } catch (error) {
    if (error instanceof Malformed && isProperty(name)) error.message += `, in ${quote(name)}`;
    throw error;
  }
}
