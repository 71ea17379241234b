import type { Allocation, AsAllocation, LoadAllocationsRequest } from '#contracts/enrichment/v1/enrichment';
import { parsePrefix, type Prefix } from '#net';
import { invalidField, parseEach, parseField } from '#runtime';
import type { Entry, SeriesTable, SnapshotKind } from '#snapshots';
import { entriesCovering, type LookupSubject } from './subject.js';

/** Each value is a delegation's `Terms`, in JSON. */
export const ALLOCATIONS: SnapshotKind = { name: 'allocations', caches: 'current' };

/** The fields of a delegation, in the order in which they are stored. */
type Terms = [rir: string, country: string, status: string, date: string];

export interface Delegation {
  readonly prefix: Prefix;
  readonly allocation: Allocation;
}

/** The delegation of a range of AS numbers. */
export interface AsDelegation {
  readonly first: number;
  readonly last: number;
  readonly terms: string;
}

// Codes that registries put in the country field for a whole region, or for an unknown country.
const NOT_COUNTRIES = new Set(['', 'AP', 'EU', 'ZZ']);

export function delegationsFrom({ allocations, systems }: LoadAllocationsRequest): {
  entries: Entry[];
  systems: AsDelegation[];
} {
  return {
    entries: parseEach('allocations', allocations, (allocation) => ({
      prefix: parseField('prefix', parsePrefix, allocation.prefix),
      values: [termsOf(allocation)],
    })),
    systems: parseEach('systems', systems, asDelegationOf),
  };
}

/** The most specific delegation. If registries disagree, a delegation to an operator wins, and then the newer one. */
export function delegationOf(tables: readonly SeriesTable[], subject: LookupSubject): Delegation | undefined {
  let best: (Delegation & { rank: number; since: number }) | undefined;
  for (const table of tables) {
    const [entry] = entriesCovering(table, subject);
    if (!entry) continue;
    const { prefix, since } = entry;
    for (const terms of entry.values) {
      const allocation = allocationFrom(terms, prefix.text);
      const rank = 2 * prefix.length + Number(isOperatorAllocation(allocation));
      if (!best || (rank - best.rank || since - best.since) > 0) best = { prefix, allocation, rank, since };
    }
  }
  return best;
}

/** Whether it is delegated to a network operator. IANA's blocks are "allocated" too, but have no country. */
export function isOperatorAllocation({ status, country }: Allocation): boolean {
  return (status === 'allocated' || status === 'assigned') && country !== '';
}

export function countryIn(record: { readonly country: string } | undefined): string | undefined {
  return record && !NOT_COUNTRIES.has(record.country) ? record.country : undefined;
}

export function allocationFrom(terms: string, prefix = ''): Allocation {
  const [rir, country, status, date] = JSON.parse(terms) as Terms;
  return { prefix, rir, country, status, date };
}

function termsOf({ rir, country, status, date }: Allocation): string {
  return JSON.stringify([rir, country, status, date] satisfies Terms);
}

function asDelegationOf({ first, last, allocation }: AsAllocation): AsDelegation {
  if (last < first) throw invalidField('last', `${last} comes before the first AS number, ${first}`);
  if (!allocation) throw invalidField('allocation', 'is missing');
  return { first, last, terms: termsOf(allocation) };
}
