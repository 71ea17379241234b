import type { CertificateName, Subdomain } from '#contracts/subdomains/v1/subdomains';
import type { Scope } from '#contracts/tenancy/v1/tenancy';
import { canonicalAddress } from '#net';
import type { RequestContext } from '#runtime';
import type { Session } from '#storage';
import { readScans, type StoredPort, type StoredResult } from '../storage/scan.repository.js';
import type { Infrastructure } from './infrastructure.js';
import type { AddressDetails, StoreClients } from './store-clients.js';

export interface NameEvidence {
  /** What the subdomains service has stored. Undefined for a name that comes only from a seed or a scan. */
  readonly seen: Subdomain | undefined;
  readonly addresses: readonly string[];
}

/** The input from which a tree's assets and findings are computed. */
export interface AssetEvidence {
  readonly names: ReadonlyMap<string, NameEvidence>;
  readonly addresses: ReadonlyMap<string, AddressDetails>;
  /** Each name's certificate that expires last. */
  readonly certificates: ReadonlyMap<string, CertificateName>;
  readonly ports: readonly StoredPort[];
  readonly results: readonly StoredResult[];
}

/** Collects what the stores and the imported scans know about the names and addresses of some infrastructure. */
export async function gatherEvidence(
  infrastructure: Infrastructure,
  scope: Scope,
  stores: StoreClients,
  session: Session,
  context: RequestContext,
): Promise<AssetEvidence> {
  const names = new Map<string, NameEvidence>(
    infrastructure.domains.map((domain) => [domain, { seen: undefined, addresses: [] }]),
  );
  const certificates = new Map<string, CertificateName>();
  for (const domain of infrastructure.outermostDomains) {
    for (const seen of await stores.namesIn(domain, scope, context)) {
      const ipv6 = seen.ipv6.map(({ address }) => canonicalAddress(address));
      names.set(seen.name, {
        seen,
        addresses: [...new Set([...seen.ipv4.map(({ address }) => address), ...ipv6])],
      });
    }
    for (const certificate of await stores.certificates({ domain }, scope, context)) {
      if (!certificates.has(certificate.name)) certificates.set(certificate.name, certificate);
    }
  }

  const addresses = await stores.addressesIn(infrastructure.outermostPrefixes, scope, context);
  for (const name of names.values()) for (const address of name.addresses) addresses.add(address);
  const scans = await readScans(session, scope.customer, infrastructure, [...addresses]);
  for (const { host, address } of [...scans.ports, ...scans.results]) {
    // A scan shows that a name resolved, so its address is used when the DNS data has none.
    const isAttributed = host !== '' && infrastructure.ofName(host).length > 0;
    if (isAttributed && !names.get(host)?.addresses.length)
      names.set(host, { seen: names.get(host)?.seen, addresses: address ? [address] : [] });
    if (
      address &&
      (names.get(host)?.addresses.includes(address) || infrastructure.ofAddress(address).length > 0)
    )
      addresses.add(address);
  }

  // On a rented address, a scan of another tenant's name says nothing about this company.
  const isRelevant = ({ host, address }: StoredPort | StoredResult): boolean =>
    host === '' || names.has(host) || (address !== '' && infrastructure.ofAddress(address).length > 0);
  return {
    names,
    certificates,
    addresses: await stores.describe(addresses, context),
    ports: scans.ports.filter(isRelevant),
    results: scans.results.filter(isRelevant),
  };
}
