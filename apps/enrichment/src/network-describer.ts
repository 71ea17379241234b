import type { AddressFacts, Holder, Location, Network } from '#contracts/enrichment/v1/enrichment';
import { ALL_ADDRESSES } from '#net';
import type { Entry, SeriesTable } from '#snapshots';
import { countryIn, type Delegation, delegationOf, isOperatorAllocation } from './allocations.js';
import type { BundledData } from './bundled/bundled-data.js';
import { providerOf } from './providers.js';
import { routesCovering } from './routes.js';
import { type SpecialRange, specialRangesOf } from './special-purpose.js';
import { type LookupSubject, prefixSubject } from './subject.js';

/** A prefix and its origins, with the reason that it is in a chain. */
export interface ChainEntry extends Entry {
  readonly source?: 'route' | 'bundled' | 'allocation' | 'special-purpose';
}

export type Tables = Readonly<Record<'routes' | 'allocations' | 'providers', readonly SeriesTable[]>>;

/** Describes addresses and prefixes from one set of tables. It collects the networks of one reply. */
export class NetworkDescriber {
  /** The networks that `factsOf` has referred to so far. Facts hold indexes into this list. */
  readonly networks: Network[] = [];
  private readonly indexes = new Map<string, number>();

  constructor(
    private readonly tables: Tables,
    private readonly bundled: BundledData,
    private readonly nameOf: (asn: number) => string,
  ) {}

  factsOf(subject: LookupSubject, holder: Holder | undefined, location: Location | undefined): AddressFacts {
    const special = specialRangesOf(subject);
    const delegation = this.delegationOf(subject, special);
    const chain: ChainEntry[] = routesCovering(this.tables.routes, subject).map(asRoute);
    if (chain.length === 0) {
      const fallback = this.fallback(subject, special, delegation);
      if (fallback) chain.push(fallback);
    }
    chain.push({ prefix: ALL_ADDRESSES[subject.first.family], values: [] });
    return {
      networks: chain.map((entry) => this.indexOf(entry)),
      specialPurpose: special[0]?.purpose ?? '',
      allocation: delegation?.allocation,
      holder,
      provider: providerOf(this.tables.providers, subject),
      location,
      country: location?.country || this.countryOf(subject, special, delegation) || (countryIn(holder) ?? ''),
    };
  }

  /** A network is described by its prefix alone, so it is the same whichever of its addresses was asked about. */
  networkOf({ prefix, values, source }: ChainEntry): Network {
    if (source === undefined) return { prefix: prefix.text, asns: [], rir: '', country: '', sources: [] };
    const subject = prefixSubject(prefix);
    const special = specialRangesOf(subject);
    const delegation = this.delegationOf(subject, special);
    const asns = values.map((value) => ({ asn: Number(value), name: this.nameOf(Number(value)) }));
    return {
      prefix: prefix.text,
      asns: asns.length > 1 ? asns.sort((a, b) => a.asn - b.asn) : asns,
      rir: delegation?.allocation.rir ?? '',
      country: this.countryOf(subject, special, delegation),
      sources: [source],
    };
  }

  private indexOf(entry: ChainEntry): number {
    let index = this.indexes.get(entry.prefix.text);
    if (index === undefined) {
      index = this.networks.push(this.networkOf(entry)) - 1;
      this.indexes.set(entry.prefix.text, index);
    }
    return index;
  }

  /** The prefix to show when no imported route covers the subject. */
  private fallback(
    { first, prefix }: LookupSubject,
    [special]: SpecialRange[],
    delegation: Delegation | undefined,
  ): ChainEntry | undefined {
    if (special) return { prefix: special.prefix, values: [], source: 'special-purpose' };
    const system = this.bundled.asBlockAround(first);
    if (system && system.prefix.length <= prefix.length)
      return { prefix: system.prefix, values: [String(system.value)], source: 'bundled' };
    if (delegation && isOperatorAllocation(delegation.allocation))
      return { prefix: delegation.prefix, values: [], source: 'allocation' };
    const block = this.bundled.countryBlockAround(first);
    return block && block.length <= prefix.length
      ? { prefix: block, values: [], source: 'bundled' }
      : undefined;
  }

  /** A delegation that only surrounds a special-purpose range, as ARIN's 192.0.0.0/8 does, does not apply to it. */
  private delegationOf(subject: LookupSubject, special: SpecialRange[]): Delegation | undefined {
    const delegation = delegationOf(this.tables.allocations, subject);
    return delegation && delegation.prefix.length >= (special.at(-1)?.prefix.length ?? 0)
      ? delegation
      : undefined;
  }

  private countryOf(
    { prefix }: LookupSubject,
    special: SpecialRange[],
    delegation: Delegation | undefined,
  ): string {
    if (prefix.length === 0) return '';
    return countryIn(delegation?.allocation) ?? (special.length > 0 ? '' : this.bundled.countryOf(prefix));
  }
}

export function asRoute({ prefix, values }: Entry): ChainEntry {
  return { prefix, values, source: 'route' };
}
