import { type AddressSighting, type Subdomain } from '#contracts/subdomains/v1/subdomains';
import type { AddressDescription } from '../../backends/address-describer.js';
import { sourceWords } from '../../words.js';
import type { Links } from '../links.js';
import type { Options } from './options.js';

export const FIELDS = [
  '_ref',
  'type',
  'name',
  'first_seen',
  'last_seen',
  'sources',
  'cname',
  'has_wildcard',
  'wildcard_match',
  'nxdomain_at',
  'dangling_at',
  'ipv4',
  'ipv6',
] as const;

export type Field = (typeof FIELDS)[number];

const SHOWING_ALL = showing(FIELDS);

/** Renders subdomains as records. A field that was not asked for is not computed, so it leaves no reference behind. */
export class RecordRenderer {
  private readonly shows: Readonly<Record<Field, boolean>>;

  constructor(
    private readonly options: Options,
    fields: readonly Field[] | undefined,
    private readonly links: Links,
  ) {
    this.shows = fields ? showing(fields) : SHOWING_ALL;
  }

  /** The distinct addresses that will be shown with their `meta`. */
  addressesToDescribe(subdomains: readonly Subdomain[]): string[] {
    const addresses = new Set<string>();
    for (const version of ['ipv4', 'ipv6'] as const) {
      if (!this.options[version].meta || !this.shows[version]) continue;
      for (const subdomain of subdomains)
        for (const { address } of subdomain[version]) addresses.add(address);
    }
    return [...addresses];
  }

  /** A key whose value is undefined is left out of the JSON. */
  render(
    subdomain: Subdomain,
    descriptions: ReadonlyMap<string, AddressDescription>,
  ): Record<Field, unknown> {
    const { shows } = this;
    const { name, cname, hasWildcard, wildcardMatch, nxdomainAt, danglingAt } = subdomain;
    const render = (sighting: AddressSighting): object =>
      this.sighting(sighting, descriptions.get(sighting.address));
    return {
      _ref: shows._ref ? this.links.subdomain(name) : undefined,
      type: shows.type ? 'subdomain' : undefined,
      name: shows.name ? name : undefined,
      first_seen: shows.first_seen ? subdomain.firstSeen : undefined,
      last_seen: shows.last_seen ? subdomain.lastSeen : undefined,
      sources: shows.sources ? sourceWords(subdomain.sources) : undefined,
      cname: shows.cname && cname.length > 0 ? cname : undefined,
      has_wildcard: (shows.has_wildcard && hasWildcard) || undefined,
      wildcard_match: (shows.wildcard_match && wildcardMatch) || undefined,
      nxdomain_at: (shows.nxdomain_at && nxdomainAt) || undefined,
      dangling_at: (shows.dangling_at && danglingAt) || undefined,
      ipv4: shows.ipv4 ? subdomain.ipv4.map(render) : undefined,
      ipv6: shows.ipv6 ? subdomain.ipv6.map(render) : undefined,
    };
  }

  private sighting(sighting: AddressSighting, description: AddressDescription | undefined): object {
    const { address, firstSeen, lastSeen, latest, oldest, live } = sighting;
    const seenAt = lastSeen === firstSeen ? [lastSeen] : [lastSeen, firstSeen];
    return { ...this.links.address(address, description), latest, oldest, live, seen_at: seenAt };
  }
}

function showing(fields: readonly Field[]): Record<Field, boolean> {
  return Object.fromEntries(FIELDS.map((field) => [field, fields.includes(field)])) as Record<Field, boolean>;
}
