import type { ImportOptions } from '#contracts/collector/v1/collector';
import type { Owner } from '#contracts/tenancy/v1/tenancy';
import { parseSourceName, parseTime } from '#net';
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
  if (given.defaultSource) parseField('default_source', parseSourceName, given.defaultSource);
  if (provider && feed) throw invalidField('provider', 'cannot be given with a feed');
  return { ...given, provider: provider.toLowerCase(), modifiedAt, owner: ownerFrom(given.owner) };
}
