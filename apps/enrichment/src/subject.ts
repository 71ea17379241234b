import { type Address, type AddressBits, type Prefix, prefixAround, WIDTH } from '#net';
import type { Period, SeriesTable } from '#snapshots';

/** What a question is about: a prefix, or an address as a prefix of full length. */
export interface Subject {
  readonly first: AddressBits;
  readonly prefix: Prefix;
}

export function addressSubject(address: Address): Subject {
  return { first: address, prefix: prefixAround(address, WIDTH[address.family]) };
}

export function prefixSubject(prefix: Prefix): Subject {
  return { first: { family: prefix.family, bits: prefix.first }, prefix };
}

/** The entries of one table that hold all of the subject, most specific first. */
export function entriesHolding(table: SeriesTable, { first, prefix }: Subject): Period[] {
  if (table.series.family !== first.family) return [];
  const entries = table.covering(first);
  return prefix.length === WIDTH[prefix.family]
    ? entries
    : entries.filter((entry) => entry.prefix.length <= prefix.length);
}
