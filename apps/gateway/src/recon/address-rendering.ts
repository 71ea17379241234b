// The protos spell an unknown value as empty text. The API leaves its key out, which is what undefined does in JSON.
import type * as api from '#api';
import type { Allocation, Holder, Location, Network, Provider } from '#contracts/enrichment/v1/enrichment';
import type { Listing, Period } from '#contracts/reputation/v1/reputation';
import type { AddressDescription, Enrichment } from '../backends/address-describer.js';

/** Gives what stands for a network in a record: a reference, or the network itself. */
type LinkTo<Link> = (network: Network) => Link;

/** An address as other records mention it. The keys of a service that failed are left out, so that it does not look clean. */
export function renderAddress<Link>(
  address: string,
  description: AddressDescription | undefined,
  linkTo: LinkTo<Link>,
): api.Address<Link> {
  return {
    type: address.includes(':') ? 'ipv6' : 'ipv4',
    address,
    ...renderEnrichment(description?.enrichment, linkTo),
    reputation: description?.listings?.map(renderListing),
  };
}

/** An address as the subject of a lookup. */
export function renderAddressInFull(
  address: string,
  description: AddressDescription | undefined,
  linkTo: LinkTo<api.Reference>,
): api.BulkAddress {
  return {
    ...renderAddress(address, description, linkTo),
    ...renderDelegation(description?.enrichment),
    reputation: description?.listings?.map(renderListingInFull),
  };
}

export function renderEnrichment<Link>(
  enrichment: Enrichment | undefined,
  linkTo: LinkTo<Link>,
): api.Enrichment<Link> | undefined {
  if (!enrichment) return undefined;
  const { specialPurpose, holder, provider, location } = enrichment.facts;
  const prefixes = enrichment.chain.map(linkTo);
  return {
    closest_prefix: prefixes[0],
    prefixes,
    special_purpose: specialPurpose || undefined,
    holder: holder && renderHolder(holder),
    provider: provider && renderProvider(provider),
    location: location && renderLocation(location),
  };
}

export function renderDelegation(enrichment: Enrichment | undefined): api.Delegation {
  const { country, allocation } = enrichment?.facts ?? {};
  return { country: country || undefined, allocation: allocation && renderAllocation(allocation) };
}

export function renderNetwork({ prefix, asns, rir, country, sources }: Network): api.Network {
  return {
    type: 'netpref',
    prefix,
    asns: asns.length > 0 ? asns.map(({ asn, name }) => ({ asn, name: name || undefined })) : undefined,
    rir: rir || undefined,
    country: country || undefined,
    sources: sources.length > 0 ? sources : undefined,
  };
}

export function renderAllocation({ prefix, rir, country, status, date }: Allocation): api.Allocation {
  return {
    prefix: prefix || undefined,
    rir: rir || undefined,
    country: country || undefined,
    status: status || undefined,
    date: date || undefined,
  };
}

export function renderHolder(holder: Holder): api.Holder {
  return {
    name: holder.name || undefined,
    abuse_email: holder.abuseEmail || undefined,
    network_name: holder.networkName || undefined,
    resource: holder.resource || undefined,
    country: holder.country || undefined,
    registry: holder.registry || undefined,
  };
}

export function renderListingInFull(listing: Listing): api.Listing {
  const { category, reference, periods } = listing;
  return {
    ...renderListing(listing),
    category: category || undefined,
    reference: reference || undefined,
    periods: periods.length > 0 ? periods.map(renderPeriod) : undefined,
  };
}

function renderListing({ feed, current, firstSeen, lastSeen, prefix }: Listing): api.Listing {
  return { name: feed, current, first_seen: firstSeen, last_seen: lastSeen, prefix };
}

function renderPeriod({ firstSeen, lastSeen, delistedAt, prefix, reference }: Period): api.Period {
  return {
    first_seen: firstSeen,
    last_seen: lastSeen,
    delisted_at: delistedAt || undefined,
    prefix,
    reference: reference || undefined,
  };
}

function renderProvider({ name, prefix, services, region }: Provider): api.CloudProvider {
  return {
    name,
    prefix,
    service: services[0] || undefined,
    services: services.length > 0 ? services : undefined,
    region: region || undefined,
  };
}

function renderLocation({ country, region, city, latitude, longitude }: Location): api.Location {
  return {
    country: country || undefined,
    region: region || undefined,
    city: city || undefined,
    latitude,
    longitude,
  };
}
