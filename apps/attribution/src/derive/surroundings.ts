import type { Product } from '#contracts/attribution/v1/companies';
import type { Party } from '#contracts/attribution/v1/inventory';
import { organisationKey } from '#net';
import type { StoredPort } from '../storage/scan-tables.js';
import { guidOf, storable } from '../values.js';
import type { Estate, Holding } from './estate.js';
import type { Support } from './support.js';
import type { Survey } from './survey.js';

const CLOUDS = new Map([
  ['aws', 'Amazon Web Services'],
  ['azure', 'Microsoft Azure'],
  ['cloudflare', 'Cloudflare, Inc.'],
  ['gcp', 'Google Cloud'],
  ['oracle', 'Oracle Cloud'],
]);

export interface Whereabouts {
  readonly countryCode: string;
  readonly hostedBy: Party | undefined;
  readonly latitude: number | undefined;
  readonly longitude: number | undefined;
}

export interface Running {
  readonly services: readonly string[];
  readonly products: readonly (Product & { readonly vendorGuid: string })[];
}

/** Where a tree's addresses are, and what runs there. */
export class Surroundings {
  /** By address, with the tree's own claims to it. */
  readonly places = new Map<string, Whereabouts & { readonly holdings: Holding[] }>();
  private readonly guids = new Map<string, string>();

  constructor(
    estate: Estate,
    survey: Survey,
    private readonly support: Support,
  ) {
    for (const [address, { facts, network }] of survey.addresses) {
      const holdings = estate.ofAddress(address);
      const [origin] = network.asns;
      const host = facts.provider
        ? (CLOUDS.get(facts.provider.name) ?? facts.provider.name)
        : origin && (origin.name || `AS${origin.asn}`);
      this.places.set(address, {
        holdings,
        hostedBy: host && holdings.length === 0 ? this.partyNamed(storable(host)) : undefined,
        countryCode: facts.country,
        latitude: facts.location?.latitude,
        longitude: facts.location?.longitude,
      });
    }
  }

  /** Those of the first address that somebody else hosts, or else of the first. */
  whereaboutsOf(addresses: readonly string[]): Whereabouts {
    const places = addresses.map((address) => this.places.get(address)!);
    const {
      countryCode = '',
      hostedBy,
      latitude,
      longitude,
    } = places.find((place) => place.hostedBy) ?? places[0] ?? {};
    return { countryCode, hostedBy, latitude, longitude };
  }

  runningOn(ports: readonly StoredPort[]): Running {
    const services = ports.map(({ service, port, protocol }) =>
      (service || `${port}/${protocol}`).toUpperCase(),
    );
    const products = new Map(
      ports
        .flatMap((port) => port.products)
        .map((one) => [`${one.product} ${one.version}`.toLowerCase(), one]),
    );
    return {
      services: [...new Set(services)].sort(),
      products: Array.from(products.values(), (product) => ({
        ...product,
        support: this.support.of(product),
        vendorGuid: product.vendor && this.partyNamed(product.vendor).guid,
      })),
    };
  }

  private partyNamed(name: string): Party {
    let guid = this.guids.get(name);
    if (guid === undefined) this.guids.set(name, (guid = guidOf('provider', organisationKey(name))));
    return { name, guid };
  }
}
