import { Module } from '@nestjs/common';
import { Clock } from '#runtime';
import { Snapshots } from '#snapshots';
import { Database, Journal } from '#storage';
import { AllocationLoader } from './allocation-loader.js';
import { ALLOCATIONS } from './allocations.js';
import { BundledData } from './bundled/bundled-data.js';
import { EnrichmentController } from './enrichment.controller.js';
import { Locations } from './locations/locations.js';
import { Networks } from './networks.js';
import { PROVIDER_RANGES } from './providers.js';
import { Registry } from './registry/registry.js';
import { ROUTES } from './routes.js';
import { StatusController } from './status.controller.js';
import { AsAllocationRepository } from './storage/as-allocation.repository.js';
import { schema } from './storage/schema.js';
import { StoreCounts } from './store-counts.js';

@Module({
  controllers: [EnrichmentController, StatusController],
  providers: [
    Clock,
    Database.provider(schema),
    Journal,
    Snapshots.provider(ROUTES, ALLOCATIONS, PROVIDER_RANGES),
    { provide: BundledData, useFactory: () => BundledData.read() },
    AsAllocationRepository,
    AllocationLoader,
    Registry,
    Locations,
    Networks,
    StoreCounts,
  ],
})
export class EnrichmentModule {}
