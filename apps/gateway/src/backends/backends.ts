import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { CompaniesServiceService } from '#contracts/attribution/v1/companies';
import { InventoryServiceService } from '#contracts/attribution/v1/inventory';
import { CollectorServiceService } from '#contracts/collector/v1/collector';
import { DiscoveryServiceService } from '#contracts/collector/v1/discovery';
import { ImportsServiceService } from '#contracts/collector/v1/imports';
import { SourcesServiceService } from '#contracts/collector/v1/sources';
import { WatchesServiceService } from '#contracts/collector/v1/watches';
import { EnrichmentServiceService } from '#contracts/enrichment/v1/enrichment';
import { KeysServiceService } from '#contracts/ratelimit/v1/keys';
import { RatelimitServiceService } from '#contracts/ratelimit/v1/ratelimit';
import { ReputationServiceService } from '#contracts/reputation/v1/reputation';
import { RecordsServiceService } from '#contracts/subdomains/v1/records';
import { SubdomainsServiceService } from '#contracts/subdomains/v1/subdomains';
import { TeamsServiceService } from '#contracts/teams/v1/teams';
import { Connection } from '#rpc';
import { type ServiceName, SERVICES, withTimeout } from '#runtime';

const HEALTH_TIMEOUT_MS = 2000;

/** The services behind the gateway. */
@Injectable()
export class Backends implements OnApplicationShutdown {
  readonly connections = Object.fromEntries(SERVICES.map((name) => [name, Connection.to(name)])) as Readonly<
    Record<ServiceName, Connection>
  >;

  readonly collector = this.connections.collector.client(CollectorServiceService);
  readonly discovery = this.connections.collector.client(DiscoveryServiceService);
  readonly imports = this.connections.collector.client(ImportsServiceService);
  readonly companies = this.connections.attribution.client(CompaniesServiceService);
  readonly inventory = this.connections.attribution.client(InventoryServiceService);
  readonly enrichment = this.connections.enrichment.client(EnrichmentServiceService);
  readonly keys = this.connections.ratelimit.client(KeysServiceService);
  readonly ratelimit = this.connections.ratelimit.client(RatelimitServiceService);
  readonly records = this.connections.subdomains.client(RecordsServiceService);
  readonly reputation = this.connections.reputation.client(ReputationServiceService);
  readonly sources = this.connections.collector.client(SourcesServiceService);
  readonly subdomains = this.connections.subdomains.client(SubdomainsServiceService);
  readonly watches = this.connections.collector.client(WatchesServiceService);
  readonly teams = this.connections.teams.client(TeamsServiceService);

  /** The services that cannot answer now. */
  async notServing(): Promise<ServiceName[]> {
    const serving = await withTimeout(HEALTH_TIMEOUT_MS, (context) =>
      Promise.all(SERVICES.map((name) => this.connections[name].isServing(context))),
    );
    return SERVICES.filter((_, index) => !serving[index]);
  }

  onApplicationShutdown(): void {
    for (const connection of Object.values(this.connections)) connection.close();
  }
}
