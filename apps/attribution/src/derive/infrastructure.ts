import { Kind } from '#contracts/attribution/v1/inventory';
import {
  comparePrefixes,
  outermost,
  parseAddress,
  parsePrefix,
  type PrefixTable,
  PrefixTableBuilder,
} from '#net';
import { domainsAbove } from '../values.js';
import type { Claim } from './claims.js';

/** An attribution that has not ended. */
export interface ActiveAttribution extends Claim {
  /** The guid of the company that it is attributed to. */
  readonly company: string;
}

/** The domains and prefixes that are now attributed to a tree of companies, indexed for lookups. */
export class Infrastructure {
  /** The domains, and the prefixes, that lie inside no other. */
  readonly outermostDomains: string[];
  readonly outermostPrefixes: string[];
  private readonly byDomain: Map<string, ActiveAttribution[]>;
  private readonly networks: ActiveAttribution[];
  private readonly table: PrefixTable;

  /** Parents' attributions must come before their children's. When both have a value, the child's ranks first. */
  constructor(attributions: readonly ActiveAttribution[]) {
    this.byDomain = Map.groupBy(
      attributions.filter(({ kind }) => kind === Kind.DOMAIN).reverse(),
      ({ value }) => value,
    );
    this.outermostDomains = this.domains.filter(
      (domain) => !domainsAbove(domain).some((above) => this.byDomain.has(above)),
    );
    const sorted = attributions
      .filter(({ kind }) => kind === Kind.CIDR)
      .map((attribution) => ({ attribution, prefix: parsePrefix(attribution.value) }))
      .sort((a, b) => comparePrefixes(a.prefix, b.prefix));
    const builder = new PrefixTableBuilder();
    sorted.forEach(({ prefix }, index) => builder.add(prefix, index));
    this.networks = sorted.map(({ attribution }) => attribution);
    this.table = builder.build();
    this.outermostPrefixes = outermost(sorted.map(({ prefix }) => prefix)).map(({ text }) => text);
  }

  get domains(): string[] {
    return [...this.byDomain.keys()];
  }

  isDomain(name: string): boolean {
    return this.byDomain.has(name);
  }

  /** The attributions that cover a name, most specific first. */
  ofName(name: string): ActiveAttribution[] {
    return [name, ...domainsAbove(name)].flatMap((domain) => this.byDomain.get(domain) ?? []);
  }

  /** The attributions that cover an address, most specific first. */
  ofAddress(address: string): ActiveAttribution[] {
    return this.table.covering(parseAddress(address)).map(({ value }) => this.networks[value]!);
  }
}

/**
 * Counts the IPv4 addresses in some prefixes by country. Where prefixes overlap, an address counts once, under the
 * most specific prefix that has a country.
 */
export function addressesByCountry(
  networks: readonly Pick<Claim, 'value' | 'country'>[],
): Map<string, number> {
  const counts = new Map<string, number>();
  const add = (country: string, size: number): unknown =>
    counts.set(country, (counts.get(country) ?? 0) + size);
  const sorted = networks
    .map(({ value, country }) => ({ ...parsePrefix(value), country }))
    .filter(({ family }) => family === 4)
    .sort(comparePrefixes);
  const enclosing: { end: bigint; country: string }[] = [];
  for (const { first, length, country: own } of sorted) {
    while (enclosing.length > 0 && enclosing.at(-1)!.end <= first) enclosing.pop();
    const size = 2 ** (32 - length);
    const outer = enclosing.at(-1)?.country;
    if (outer !== undefined) add(outer, -size);
    const country = own || (outer ?? '');
    add(country, size);
    enclosing.push({ end: first + BigInt(size), country });
  }
  return new Map([...counts].filter(([, count]) => count > 0));
}
