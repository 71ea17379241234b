import * as api from '#api';
import type { AddressSighting, Subdomain } from '#contracts/subdomains/v1/subdomains';
import type { AddressDescription } from '../../backends/address-describer.js';
import { sourceNames } from '../../enum-names.js';
import type { Links } from '../links.js';
import type { SearchPlan } from './search-plan.js';

type Field = api.SubdomainField;

const ALL_FIELDS = fieldSwitches(api.SUBDOMAIN_FIELDS);

/** Renders subdomains as records. A field that was not asked for is not computed, so it leaves no reference behind. */
export class SubdomainRenderer<Link> {
  private readonly options: SearchPlan['options'];
  private readonly shows: Readonly<Record<Field, boolean>>;

  constructor(
    { options, fields }: SearchPlan,
    private readonly links: Links<Link>,
  ) {
    this.options = options;
    this.shows = fields ? fieldSwitches(fields) : ALL_FIELDS;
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
  ): api.Selectable<api.Subdomain<Link>> {
    const { shows } = this;
    const { name, cname, hasWildcard, wildcardMatch, nxdomainAt, danglingAt } = subdomain;
    const render = (sighting: AddressSighting): api.Sighting<Link> =>
      this.sighting(sighting, descriptions.get(sighting.address));
    return {
      _ref: shows._ref ? this.links.subdomain(name) : undefined,
      type: shows.type ? ('subdomain' as const) : undefined,
      name: shows.name ? name : undefined,
      first_seen: shows.first_seen ? subdomain.firstSeen : undefined,
      last_seen: shows.last_seen ? subdomain.lastSeen : undefined,
      sources: shows.sources ? sourceNames(subdomain.sources) : undefined,
      seen_by: shows.seen_by ? subdomain.seenBy : undefined,
      cname: shows.cname && cname.length > 0 ? cname : undefined,
      has_wildcard: (shows.has_wildcard && hasWildcard) || undefined,
      wildcard_match: (shows.wildcard_match && wildcardMatch) || undefined,
      nxdomain_at: (shows.nxdomain_at && nxdomainAt) || undefined,
      dangling_at: (shows.dangling_at && danglingAt) || undefined,
      ipv4: shows.ipv4 ? subdomain.ipv4.map(render) : undefined,
      ipv6: shows.ipv6 ? subdomain.ipv6.map(render) : undefined,
    } satisfies Record<Field, unknown>;
  }

  private sighting(
    sighting: AddressSighting,
    description: AddressDescription | undefined,
  ): api.Sighting<Link> {
    const { address, firstSeen, lastSeen, latest, oldest, live } = sighting;
    const seenAt = lastSeen === firstSeen ? [lastSeen] : [lastSeen, firstSeen];
    return { ...this.links.address(address, description), latest, oldest, live, seen_at: seenAt };
  }
}

function fieldSwitches(fields: readonly Field[]): Record<Field, boolean> {
  return Object.fromEntries(api.SUBDOMAIN_FIELDS.map((field) => [field, fields.includes(field)])) as Record<
    Field,
    boolean
  >;
}
