import { Module } from '@nestjs/common';
import { APP_FILTER, APP_GUARD } from '@nestjs/core';
import { Clock } from '#runtime';
import { AccessGuard } from './access/access.guard.js';
import { Fallback } from './access/fallback.js';
import { Limiter } from './access/limiter.js';
import { Reservations } from './access/reservations.js';
import { InfrastructureController } from './attribution/infrastructure.controller.js';
import { InventoryController } from './attribution/inventory.controller.js';
import { KeepingController } from './attribution/keeping.controller.js';
import { PortfolioController } from './attribution/portfolio.controller.js';
import { AddressDescriber } from './backends/address-describer.js';
import { Backends } from './backends/backends.js';
import { RecordFinder } from './backends/record-finder.js';
import { SubdomainFinder } from './backends/subdomain-finder.js';
import { ConsoleController } from './console/console.controller.js';
import { DialectFilter } from './dialects.js';
import { OpenApiController } from './openapi/openapi.controller.js';
import { CofController } from './passive-dns/cof.controller.js';
import { PassiveDnsController } from './passive-dns/passive-dns.controller.js';
import { ProbesController } from './probes.controller.js';
import { DiscoveryController } from './recon/discovery/discovery.controller.js';
import { DnsController } from './recon/dns/dns.controller.js';
import { ExportController } from './recon/dns/export.controller.js';
import { ImportsController } from './recon/imports/imports.controller.js';
import { StreamsController } from './recon/imports/streams.controller.js';
import { KeysController } from './recon/keys/keys.controller.js';
import { AddressesController } from './recon/networks/addresses.controller.js';
import { Contacts } from './recon/networks/contacts.js';
import { FeedsController } from './recon/networks/feeds.controller.js';
import { NamesInside } from './recon/networks/names-inside.js';
import { NamesController } from './recon/networks/names.controller.js';
import { NetworksController } from './recon/networks/networks.controller.js';
import { Owners } from './recon/networks/owners.js';
import { PruneController } from './recon/prune.controller.js';
import { SourcesController } from './recon/sources/sources.controller.js';
import { StatusController } from './recon/status.controller.js';
import { SubdomainAnswers } from './recon/subdomains/subdomain-answers.js';
import { SubdomainsController } from './recon/subdomains/subdomains.controller.js';
import { TeamsController } from './recon/teams.controller.js';
import { WatchesController } from './recon/watches/watches.controller.js';
import { DirectoryController } from './teams/directory.controller.js';

@Module({
  controllers: [
    InfrastructureController,
    InventoryController,
    KeepingController,
    PortfolioController,
    DirectoryController,
    NamesController,
    TeamsController,
    AddressesController,
    FeedsController,
    NetworksController,
    CofController,
    ConsoleController,
    DiscoveryController,
    DnsController,
    ExportController,
    PassiveDnsController,
    SubdomainsController,
    ImportsController,
    StreamsController,
    KeysController,
    PruneController,
    SourcesController,
    StatusController,
    ProbesController,
    OpenApiController,
    WatchesController,
  ],
  providers: [
    { provide: APP_GUARD, useClass: AccessGuard },
    { provide: APP_FILTER, useClass: DialectFilter },
    AddressDescriber,
    Backends,
    Clock,
    Contacts,
    Fallback,
    Limiter,
    NamesInside,
    Owners,
    RecordFinder,
    Reservations,
    SubdomainAnswers,
    SubdomainFinder,
  ],
})
export class GatewayModule {}
