import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import {
  type AddressFacts,
  EnrichmentServiceService,
  type Holder,
  type Network,
} from '#contracts/enrichment/v1/enrichment';
import { type Listing, ReputationServiceService } from '#contracts/reputation/v1/reputation';
import { RecordsServiceService, ScanRequest } from '#contracts/subdomains/v1/records';
import {
  type CertificateName,
  SearchRequest,
  type Subdomain,
  SubdomainsServiceService,
} from '#contracts/subdomains/v1/subdomains';
import type { Scope } from '#contracts/tenancy/v1/tenancy';
import { Connection } from '#rpc';
import { chunksOf, Failure, freshly, type RequestContext } from '#runtime';

export interface AddressDetails {
  readonly facts: AddressFacts;
  /** The most specific network that contains it. */
  readonly network: Network;
  readonly listings: readonly Listing[];
}

/** Reads from the services that store the evidence: subdomains, enrichment and reputation. */
@Injectable()
export class StoreClients implements OnApplicationShutdown {
  private readonly connections = [
    Connection.to('subdomains'),
    Connection.to('enrichment'),
    Connection.to('reputation'),
  ] as const;
  private readonly subdomains = this.connections[0].client(SubdomainsServiceService);
  private readonly records = this.connections[0].client(RecordsServiceService);
  private readonly enrichment = this.connections[1].client(EnrichmentServiceService);
  private readonly reputation = this.connections[2].client(ReputationServiceService);

  /** The three services' journal positions as one text, which changes whenever any of them is written to. */
  async version(context: RequestContext): Promise<string> {
    const [names, networks, listings] = await Promise.all([
      Array.fromAsync(this.subdomains.changes({ scope: undefined }, context)),
      Array.fromAsync(this.enrichment.changes({}, context)),
      Array.fromAsync(this.reputation.changes({}, context)),
    ]);
    return [names[0]?.position, networks[0]?.change?.position, listings[0]?.change?.position].join();
  }

  async namesIn(domain: string, scope: Scope, context: RequestContext): Promise<Subdomain[]> {
    const chunks = await Array.fromAsync(
      this.subdomains.searchStored(
        SearchRequest.create({ domain, scope, includeApex: true }),
        freshly(context),
      ),
    );
    return chunks.flatMap(({ subdomains }) => subdomains);
  }

  async addressesIn(
    prefixes: readonly string[],
    scope: Scope,
    context: RequestContext,
  ): Promise<Set<string>> {
    const addresses = new Set<string>();
    for (const batch of chunksOf(prefixes)) {
      for await (const { records } of this.records.scan(
        ScanRequest.create({ prefixes: batch, scope }),
        freshly(context),
      )) {
        for (const { observation } of records) addresses.add(observation!.answer);
      }
    }
    return addresses;
  }

  async certificates(
    filter: { domain?: string; organisations?: string[] },
    scope: Scope,
    context: RequestContext,
  ): Promise<CertificateName[]> {
    const chunks = await Array.fromAsync(
      this.records.listCertificates({ domain: '', organisations: [], ...filter, scope }, freshly(context)),
    );
    return chunks.flatMap(({ certificates }) => certificates);
  }

  async describe(addresses: Iterable<string>, context: RequestContext): Promise<Map<string, AddressDetails>> {
    const known = new Map<string, AddressDetails>();
    for (const batch of chunksOf(addresses)) {
      const [{ results, networks }, reputations] = await Promise.all([
        this.enrichment.lookup({ addresses: batch }, context),
        this.reputation.lookup({ addresses: batch, withPeriods: false }, context),
      ]);
      results.forEach((facts, index) =>
        known.set(batch[index]!, {
          facts,
          network: networks[facts.networks[0]!]!,
          listings: reputations.results[index]!.listings,
        }),
      );
    }
    return known;
  }

  async countryAndAsnOf(prefix: string, context: RequestContext): Promise<{ country: string; asn: number }> {
    const { facts, networks } = await this.enrichment.describePrefix(
      { prefix, offset: 0, limit: 0 },
      context,
    );
    return { country: facts?.country ?? '', asn: networks[facts?.networks[0] ?? 0]?.asns[0]?.asn ?? 0 };
  }

  /** The routes that an AS announces. The bundled ranges are left out, because they are merged approximations. */
  async routesOf(asn: number, context: RequestContext): Promise<Network[]> {
    try {
      return (await this.enrichment.describeAs({ asn }, context)).networks.filter(({ sources }) =>
        sources.includes('route'),
      );
    } catch (error) {
      if (error instanceof Failure && error.kind === 'not_found') return [];
      throw error;
    }
  }

  async registrationsOf(holders: string[], context: RequestContext): Promise<Holder[]> {
    const chunks = await Array.fromAsync(this.enrichment.findRegistrations({ holders }, context));
    return chunks.flatMap((chunk) => chunk.holders);
  }

  onApplicationShutdown(): void {
    for (const connection of this.connections) connection.close();
  }
}
