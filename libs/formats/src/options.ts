import type { ImportOptions } from '#contracts/collector/v1/collector';
import type { Owner } from '#contracts/tenancy/v1/tenancy';
import { Malformed, parseTime } from '#net';
import { type Clock, invalidField, parseField } from '#runtime';
import { ownerFrom } from '#tenancy';
import { parseEncoding } from './input/encoding.js';
import { parseDateOrder } from './values/dates.js';

/** The options of an import once they have been checked, with their defaults filled in. */
export interface Options extends ImportOptions {
  readonly owner: Owner;
  readonly modifiedAt: number;
}

/** An option's name. The customer and the TLP of the owner count as two options. */
export type OptionName = keyof ImportOptions | keyof Owner;

/** Checks as much as can be checked before the file is read, and fills in the defaults. */
export function checkOptions(given: ImportOptions, clock: Clock): Options {
  const { at, modifiedAt = clock.seconds(), feed, provider, source } = given;
  if (at !== undefined) parseField('at', parseTime, String(at));
  parseField('modified_at', parseTime, String(modifiedAt));
  if (given.encoding) parseField('encoding', parseEncoding, given.encoding);
  if (given.dates) parseField('dates', parseDateOrder, given.dates);
  if (feed) parseField('feed', parseSourceName, feed);
  if (provider) parseField('provider', parseSourceName, provider);
  if (source) parseField('source', parseSourceName, source);
  if (feed && source && feed !== source) throw invalidField('source', 'give a feed or a source, not both');
  if (provider && (feed || source)) throw invalidField('provider', 'cannot be given with a feed or a source');
  return { ...given, provider: provider.toLowerCase(), modifiedAt, owner: ownerFrom(given.owner) };
}

export function parseSourceName(text: string): string {
  if (/^[\w.-]{1,128}$/.test(text)) return text;
  throw new Malformed(text, 'is not a name for a source: use up to 128 letters, digits, ".", "_" and "-"');
}
