import { Module } from '@nestjs/common';
import { APP_FILTER, APP_GUARD } from '@nestjs/core';
import { Clock } from '#runtime';
import { AccessGuard } from './access/access.guard.js';
import { Fallback } from './access/fallback.js';
import { Limiter } from './access/limiter.js';
import { Reservations } from './access/reservations.js';
import { CompaniesController } from './attribution/companies.controller.js';
import { InfrastructureController } from './attribution/infrastructure.controller.js';
import { InventoryController } from './attribution/inventory.controller.js';
import { PortfolioController } from './attribution/portfolio.controller.js';
import { AddressDescriber } from './backends/address-describer.js';
import { Backends } from './backends/backends.js';
import { RecordFinder } from './backends/record-finder.js';
import { SubdomainFinder } from './backends/subdomain-finder.js';
import { ConsoleController } from './console.controller.js';
import { DialectFilter } from './dialects.js';
import { OpenApiController } from './openapi/openapi.controller.js';
import { PassiveDnsController } from './passive-dns/passive-dns.controller.js';
import { ProbesController } from './probes.controller.js';
import { DiscoveryController } from './recon/discovery.controller.js';
import { DnsController } from './recon/dns/dns.controller.js';
import { ImportsController } from './recon/imports/imports.controller.js';
import { ProvenanceController } from './recon/imports/provenance.controller.js';
import { SourcesController } from './recon/imports/sources.controller.js';
import { KeysController } from './recon/keys.controller.js';
import { ContactFinder } from './recon/networks/contacts.js';
import { FeedsController } from './recon/networks/feeds.controller.js';
import { HostedNameFinder } from './recon/networks/hosted-names.js';
import { LookupsController } from './recon/networks/lookups.controller.js';
import { PruneController } from './recon/prune.controller.js';
import { StatusController } from './recon/status.controller.js';
import { SubdomainsController } from './recon/subdomains/subdomains.controller.js';
import { TeamsController } from './recon/teams.controller.js';
import { WatchesController } from './recon/watches.controller.js';
import { DirectoryController } from './teams/directory.controller.js';

@Module({
  controllers: [
    CompaniesController,
    ConsoleController,
    DirectoryController,
    DiscoveryController,
    DnsController,
    FeedsController,
    ImportsController,
    InfrastructureController,
    InventoryController,
    KeysController,
    LookupsController,
    OpenApiController,
    PassiveDnsController,
    PortfolioController,
    ProbesController,
    ProvenanceController,
    PruneController,
    SourcesController,
    StatusController,
    SubdomainsController,
    TeamsController,
    WatchesController,
  ],
  providers: [
    { provide: APP_GUARD, useClass: AccessGuard },
    { provide: APP_FILTER, useClass: DialectFilter },
    AddressDescriber,
    Backends,
    Clock,
    ContactFinder,
    Fallback,
    HostedNameFinder,
    Limiter,
    RecordFinder,
    Reservations,
    SubdomainFinder,
  ],
})
export class GatewayModule {}
