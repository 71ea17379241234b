import type { Seed } from '#contracts/attribution/v1/companies';
import { type Attribution, Kind, type Reason } from '#contracts/attribution/v1/inventory';
import type { Holder } from '#contracts/enrichment/v1/enrichment';
import type { Scope } from '#contracts/tenancy/v1/tenancy';
import { parseAddress, parsePrefix, splitRange } from '#net';
import { parentDomainOf } from '#public-suffix';
import type { RequestContext } from '#runtime';
import type { Seeds } from '../companies/definition.js';
import { domainsAbove, storable, USER_PROVIDED } from '../values.js';
import type { StoreClients } from './store-clients.js';

/**
 * One source's statement, as of today, that a domain or prefix belongs to a company. Once stored it is an
 * attribution, and an empty start date becomes the day on which it was first stored.
 */
export type Claim = Omit<Attribution, 'company'>;

// A range of AS numbers does not match, because its holder is a registry that hands them on to others.
const SINGLE_AS = /^AS(\d+)$/;
const DOMAIN = /^[a-z0-9_.-]*[a-z][a-z0-9-]*$/;

/** Finds every domain and prefix that belongs to one company, with one claim for each value and source. */
export async function claimsOf(
  seeds: Seeds,
  scope: Scope,
  stores: StoreClients,
  context: RequestContext,
): Promise<Claim[]> {
  const names = seeds.registryNames;
  const registrations = names.length > 0 ? await stores.registrationsOf(names, context) : [];
  const registeredAsns = registrations
    .flatMap(({ resource }) => SINGLE_AS.exec(resource)?.[1] ?? [])
    .map(Number);

  const claims = new ClaimCollector(stores, context);
  await claims.addSeeds(seeds);
  for (const registration of registrations) await claims.addRegistration(registration);
  for (const asn of new Set([...seeds.asns, ...registeredAsns])) await claims.addRoutes(asn);
  if (names.length > 0) await claims.addCertificates(names, scope);
  return claims.all;
}

/** Collects one company's claims. A value that a source gives twice becomes one claim with both reasons. */
class ClaimCollector {
  private readonly claims = new Map<string, Claim>();

  constructor(
    private readonly stores: StoreClients,
    private readonly context: RequestContext,
  ) {}

  get all(): Claim[] {
    return [...this.claims.values()];
  }

  async addSeeds({ domains, cidrs }: Seeds): Promise<void> {
    const addSeed = (kind: Kind, { value, ...datesAndTags }: Seed, network = {}): void =>
      this.add(
        kind,
        value,
        USER_PROVIDED,
        { category: 'User_provided', value },
        { ...datesAndTags, ...network },
      );
    for (const seed of domains) addSeed(Kind.DOMAIN, seed);
    for (const seed of cidrs)
      addSeed(Kind.CIDR, seed, await this.stores.countryAndAsnOf(seed.value, this.context));
  }

  async addRegistration({ resource, name, registry, country }: Holder): Promise<void> {
    if (DOMAIN.test(resource))
      this.add(Kind.DOMAIN, resource, 'Whois', { category: 'Domain_registrant', value: name });
    const source = registry.replace(/ NCC$/, '') || 'Whois';
    for (const prefix of prefixesIn(resource)) {
      const network = await this.stores.countryAndAsnOf(prefix, this.context);
      const reason = { category: 'CIDR_network_description', value: name };
      this.add(Kind.CIDR, prefix, source, reason, { ...network, country: country || network.country });
    }
  }

  async addRoutes(asn: number): Promise<void> {
    for (const { prefix, country } of await this.stores.routesOf(asn, this.context)) {
      this.add(
        Kind.CIDR,
        prefix,
        'BGP',
        { category: 'AS_announcement', value: `AS${asn}` },
        { country, asn },
      );
    }
  }

  /** Call this last, because it skips a name that lies below a domain which is already claimed. */
  async addCertificates(organisations: string[], scope: Scope): Promise<void> {
    const certificates = await this.stores.certificates({ organisations }, scope, this.context);
    const certified = certificates.map(({ name, organisation }) => ({
      domain: certifiedDomainOf(name),
      organisation,
    }));
    const domains = new Set([
      ...this.all.map(({ value }) => value),
      ...certified.map(({ domain }) => domain),
    ]);
    for (const { domain, organisation } of certified) {
      if (domain.startsWith('*') || domainsAbove(domain).some((above) => domains.has(above))) continue;
      this.add(Kind.DOMAIN, domain, 'CERTIFICATES', { category: 'Certificate_subject', value: organisation });
    }
  }

  private add(kind: Kind, value: string, source: string, given: Reason, details: Partial<Claim> = {}): void {
    const key = `${value} ${source}`;
    const reason = { ...given, value: storable(given.value) };
    const known = this.claims.get(key);
    if (!known) {
      const defaults = { country: '', asn: 0, startDate: '', endDate: '', tags: [] };
      this.claims.set(key, { kind, value, source, reasons: [reason], ...defaults, ...details });
    } else if (!known.reasons.some((other) => other.value === reason.value)) known.reasons.push(reason);
  }
}

/**
 * The domain that a certificate's name is evidence for: the name without a leading `www.` or `*.`, unless that
 * leaves a public suffix. No other label is removed, because the domain above may belong to a shared host.
 */
function certifiedDomainOf(name: string): string {
  return /^(?:\*|www)\./.test(name) ? (parentDomainOf(name) ?? name) : name;
}

/** The prefixes that make up a registered network. Empty for a domain or for AS numbers. */
function prefixesIn(resource: string): string[] {
  if (resource.includes('/')) return [parsePrefix(resource).text];
  if (resource.startsWith('AS') || !resource.includes(' - ')) return [];
  const [first, last] = resource.split(' - ').map(parseAddress);
  return splitRange(first!.family, first!.bits, last!.bits).map(({ text }) => text);
}
