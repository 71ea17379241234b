import type { Product } from '#contracts/attribution/v1/companies';
import type { Party } from '#contracts/attribution/v1/inventory';
import { organisationKey } from '#net';
import type { StoredPort } from '../storage/scan.repository.js';
import { guidOf, storable } from '../values.js';
import type { AssetEvidence, NameEvidence } from './asset-evidence.js';
import { importanceOf } from './formulas.js';
import type { ActiveAttribution, Infrastructure } from './infrastructure.js';
import type { LifeCycles } from './life-cycles.js';
import type { AddressDetails } from './store-clients.js';

const CLOUD_NAMES = new Map([
  ['aws', 'Amazon Web Services'],
  ['azure', 'Microsoft Azure'],
  ['cloudflare', 'Cloudflare, Inc.'],
  ['gcp', 'Google Cloud'],
  ['oracle', 'Oracle Cloud'],
]);

/** Where an asset is, and who hosts it. */
interface Hosting {
  readonly countryCode: string;
  /** Undefined when the network is the company's own, or is unknown. */
  readonly hostedBy?: Party | undefined;
  readonly latitude?: number | undefined;
  readonly longitude?: number | undefined;
}

/** What scans found running on an asset. */
interface Software {
  readonly services: readonly string[];
  readonly products: readonly (Product & { readonly vendorGuid: string })[];
}

export interface DerivedAsset extends Hosting, Software {
  readonly asset: string;
  readonly isIp: boolean;
  /** The guids of the companies that it is attributed to, the most specific attribution first. */
  readonly owners: readonly string[];
  readonly addresses: readonly string[];
  readonly importance: number;
  readonly tags: readonly string[];
}

/** Turns the evidence about a tree of companies into its assets: first its names, and then its addresses. */
export function assetsOf(
  infrastructure: Infrastructure,
  evidence: AssetEvidence,
  lifeCycles: LifeCycles,
): DerivedAsset[] {
  const builder = new AssetBuilder(infrastructure, evidence, lifeCycles);
  const names = Array.from(evidence.names, ([name, known]) => builder.nameAsset(name, known));
  const namesByAddress = Map.groupBy(
    names.flatMap((name) => name.addresses.map((address) => ({ address, name }))),
    ({ address }) => address,
  );
  const addresses = Array.from(evidence.addresses.keys(), (address) =>
    builder.addressAsset(address, namesByAddress.get(address)?.map(({ name }) => name) ?? []),
  );
  return [...names, ...addresses];
}

/** Builds one asset at a time, from indexes of the evidence. */
class AssetBuilder {
  private readonly portsByHost: Map<string, StoredPort[]>;
  private readonly portsByAddress: Map<string, StoredPort[]>;
  private readonly hostingByAddress = new Map<string, Hosting>();
  /** A cache by name, because a guid is a hash and a few providers host most assets. */
  private readonly providerGuids = new Map<string, string>();

  constructor(
    private readonly infrastructure: Infrastructure,
    { ports, addresses }: AssetEvidence,
    private readonly lifeCycles: LifeCycles,
  ) {
    this.portsByHost = Map.groupBy(ports, ({ host }) => host);
    this.portsByAddress = Map.groupBy(ports, ({ address }) => address);
    for (const [address, details] of addresses)
      this.hostingByAddress.set(address, this.hostingOf(address, details));
  }

  /** A name takes the hosting of its first address that someone else hosts, or else of its first address. */
  nameAsset(name: string, { seen, addresses }: NameEvidence): DerivedAsset {
    const ports = [
      ...(this.portsByHost.get(name) ?? []),
      ...addresses
        .flatMap((address) => this.portsByAddress.get(address) ?? [])
        .filter(({ host }) => host === ''),
    ];
    const hostings = addresses.map((address) => this.hostingByAddress.get(address)!);
    return {
      asset: name,
      isIp: false,
      addresses,
      importance: importanceOf({
        name,
        isDomain: this.infrastructure.isDomain(name),
        resolves: addresses.length > 0 && !seen?.wildcardMatch && !seen?.nxdomainAt,
        hasService: ports.length > 0,
      }),
      ...ownershipFrom(this.infrastructure.ofName(name)),
      ...(hostings.find(({ hostedBy }) => hostedBy) ?? hostings[0] ?? { countryCode: '' }),
      ...this.softwareOn(ports),
    };
  }

  /** An address also belongs to the owners of the names that point to it, and is at least as important as each. */
  addressAsset(address: string, names: readonly DerivedAsset[]): DerivedAsset {
    const ports = this.portsByAddress.get(address) ?? [];
    const own = importanceOf({ name: '', isDomain: false, resolves: false, hasService: ports.length > 0 });
    const { owners, tags } = ownershipFrom(this.infrastructure.ofAddress(address));
    return {
      asset: address,
      isIp: true,
      addresses: [address],
      importance: names.reduce((greatest, { importance }) => Math.max(greatest, importance), own),
      owners: [...new Set([...owners, ...names.flatMap((name) => name.owners)])],
      tags,
      ...this.hostingByAddress.get(address)!,
      ...this.softwareOn(ports),
    };
  }

  private hostingOf(address: string, { facts, network }: AddressDetails): Hosting {
    const [origin] = network.asns;
    const host = facts.provider
      ? (CLOUD_NAMES.get(facts.provider.name) ?? facts.provider.name)
      : origin && (origin.name || `AS${origin.asn}`);
    const isRented = this.infrastructure.ofAddress(address).length === 0;
    return {
      countryCode: facts.country,
      hostedBy: host && isRented ? this.providerNamed(storable(host)) : undefined,
      latitude: facts.location?.latitude,
      longitude: facts.location?.longitude,
    };
  }

  private softwareOn(ports: readonly StoredPort[]): Software {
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
        support: this.lifeCycles.supportOf(product),
        vendorGuid: product.vendor && this.providerNamed(product.vendor).guid,
      })),
    };
  }

  private providerNamed(name: string): Party {
    let guid = this.providerGuids.get(name);
    if (guid === undefined) this.providerGuids.set(name, (guid = guidOf('provider', organisationKey(name))));
    return { name, guid };
  }
}

function ownershipFrom(attributions: readonly ActiveAttribution[]): Pick<DerivedAsset, 'owners' | 'tags'> {
  return {
    owners: [...new Set(attributions.map(({ company }) => company))],
    tags: [...new Set(attributions.flatMap(({ tags }) => tags))],
  };
}
