import type { OnApplicationShutdown } from '@nestjs/common';
import { CompaniesServiceService } from '#contracts/attribution/v1/companies';
import { EnrichmentServiceService } from '#contracts/enrichment/v1/enrichment';
import { ProvenanceServiceService } from '#contracts/provenance/v1/provenance';
import { ReputationServiceService } from '#contracts/reputation/v1/reputation';
import { RecordsServiceService } from '#contracts/subdomains/v1/records';
import { SubdomainsServiceService } from '#contracts/subdomains/v1/subdomains';
import { TeamsServiceService } from '#contracts/teams/v1/teams';
import { Connection } from '#rpc';
import type { ServiceName } from '#runtime';

/** gRPC clients for the services that store what the collector reads. */
export class Stores implements OnApplicationShutdown {
  private readonly connections = new Map<ServiceName, Connection>();

  readonly subdomains = this.connect('subdomains').client(SubdomainsServiceService);
  readonly records = this.connect('subdomains').client(RecordsServiceService);
  readonly enrichment = this.connect('enrichment').client(EnrichmentServiceService);
  readonly reputation = this.connect('reputation').client(ReputationServiceService);
  readonly teams = this.connect('teams').client(TeamsServiceService);
  readonly companies = this.connect('attribution').client(CompaniesServiceService);
  /** Attribution is last, because it computes its trees from the others. */
  readonly provenance = (['subdomains', 'enrichment', 'reputation', 'teams', 'attribution'] as const).map(
    (store) => this.connect(store).client(ProvenanceServiceService),
  );

  onApplicationShutdown(): void {
    for (const connection of this.connections.values()) connection.close();
  }

  private connect(service: ServiceName): Connection {
    const connection = this.connections.get(service) ?? Connection.to(service);
    this.connections.set(service, connection);
    return connection;
  }
}
