import { type Address, type AddressBits, type Prefix, prefixAround, WIDTH } from '#net';
import type { Period, SeriesTable } from '#snapshots';

/** What a lookup is about: a prefix, or an address treated as a prefix of full length. */
export interface LookupSubject {
  readonly first: AddressBits;
  readonly prefix: Prefix;
}

export function addressSubject(address: Address): LookupSubject {
  return { first: address, prefix: prefixAround(address, WIDTH[address.family]) };
}

export function prefixSubject(prefix: Prefix): LookupSubject {
  return { first: { family: prefix.family, bits: prefix.first }, prefix };
}

/** The entries of one table that cover the whole subject, most specific first. */
export function entriesCovering(table: SeriesTable, { first, prefix }: LookupSubject): Period[] {
  if (table.series.family !== first.family) return [];
  const entries = table.covering(first);
  return prefix.length === WIDTH[prefix.family]
    ? entries
    : entries.filter((entry) => entry.prefix.length <= prefix.length);
}
