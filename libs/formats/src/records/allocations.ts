import type { Allocation, AsAllocation, LoadAllocationsRequest } from '#contracts/enrichment/v1/enrichment';
import type { Snapshot } from '#contracts/snapshot/v1/snapshot';
import { attempt, Malformed, parseAddress, parsePrefix, parseTime, type Prefix, splitRange } from '#net';
import { SnapshotSink } from './snapshot.js';

export interface RawDelegation {
  /** A registry's name or its WHOIS server, in any case. */
  readonly registry: string;
  readonly country?: string;
  readonly status: string;
  /** YYYYMMDD, YYYY-MM-DD or YYYY-MM. Empty or zeros where it is unknown. */
  readonly date: string;
}

const RIRS = new Map([
  ['afrinic', 'AFRINIC'],
  ['apnic', 'APNIC'],
  ['arin', 'ARIN'],
  ['lacnic', 'LACNIC'],
  ['ripe', 'RIPE NCC'],
  ['ripencc', 'RIPE NCC'],
  ['iana', ''],
  ['', ''],
]);
const STATUSES = new Set([
  'allocated',
  'assigned',
  'available',
  'reserved',
  'legacy',
  'unallocated',
  'ianapool',
  'ietf',
]);
// IPv4 addresses and AS numbers both have 32 bits.
const NUMBERS = 2 ** 32;

/**
 * Turns what a format read into a registry's delegations. Each counts as one record, however many prefixes it needs.
 */
export class AllocationSink extends SnapshotSink<Allocation | AsAllocation, LoadAllocationsRequest> {
  protected readonly nameOption = 'source';

  prefix(text: string, raw: RawDelegation): void {
    this.file.tally.skipIfMalformed(() => this.take([parsePrefix(text)], raw), undefined);
  }

  /** A run of `count` IPv4 addresses, which need not form a single prefix. */
  addresses(start: string, count: string, raw: RawDelegation): void {
    this.file.tally.skipIfMalformed(() => {
      const { family, bits } = parseAddress(start);
      if (family !== 4) throw new Malformed(start, 'is not an IPv4 address');
      this.take(splitRange(4, bits, BigInt(endOfRun(Number(bits), count))), raw);
    }, undefined);
  }

  /** A run of `count` AS numbers. It may start at the reserved AS 0. */
  systems(start: string, count: string, raw: RawDelegation): void {
    this.file.tally.skipIfMalformed(() => {
      if (!/^\d{1,10}$/.test(start)) throw new Malformed(start, 'is not an AS number');
      const first = Number(start);
      this.add({ first, last: endOfRun(first, count), allocation: allocationOf(raw) });
      this.file.tally.accepted++;
    }, undefined);
  }

  protected pack(
    entries: (Allocation | AsAllocation)[],
    snapshot: Snapshot | undefined,
  ): LoadAllocationsRequest {
    return {
      allocations: entries.filter((entry) => 'prefix' in entry),
      systems: entries.filter((entry) => 'first' in entry),
      snapshot,
    };
  }

  private take(prefixes: readonly Prefix[], raw: RawDelegation): void {
    const allocation = allocationOf(raw);
    for (const prefix of prefixes) this.add({ ...allocation, prefix: prefix.text }, prefix);
    this.file.tally.accepted++;
  }
}

function endOfRun(first: number, count: string): number {
  if (!/^[1-9]\d*$/.test(count)) throw new Malformed(count, 'is not a count');
  if (first + Number(count) > NUMBERS)
    throw new Malformed(count, 'is a count that runs past the last number');
  return first + Number(count) - 1;
}

function allocationOf({ registry, country = '', status, date }: RawDelegation): Allocation {
  const rir = RIRS.get(registry.toLowerCase().replace(/^whois\.|\.(?:net|org)$| /g, ''));
  if (rir === undefined) throw new Malformed(registry, 'is not a regional registry');
  if (!/^(?:[a-z]{2})?$/i.test(country)) throw new Malformed(country, 'is not a country code');
  if (!STATUSES.has(status.toLowerCase())) throw new Malformed(status, 'is not the status of a delegation');
  // ZZ is the registries' way to say that there is no country.
  const code = country.toUpperCase().replace('ZZ', '');
  return { prefix: '', rir, country: code, status: status.toLowerCase(), date: dateOf(date) };
}

function dateOf(text: string): string {
  if (/^0*$/.test(text)) return '';
  const date = text.replace(/^(\d{4})(\d\d)(\d\d)$/, '$1-$2-$3');
  const day = date.length === 7 ? `${date}-01` : date;
  if (/^\d{4}-\d\d-\d\d$/.test(day) && attempt(parseTime, day) !== undefined) return date;
  throw new Malformed(text, 'is not a date: write it as 2024-03-01');
}
