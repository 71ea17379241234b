import { Module } from '@nestjs/common';
import { ProvenanceController, Retractions, UndoLog } from '#provenance';
import { Clock } from '#runtime';
import { SnapshotRetractions, Snapshots } from '#snapshots';
import { Database, Journal } from '#storage';
import { AllocationLoader } from './allocation-loader.js';
import { ALLOCATIONS } from './allocations.js';
import { BundledData } from './bundled/bundled-data.js';
import { EnrichmentController } from './enrichment.controller.js';
import { Locations } from './locations/locations.js';
import { NetworkRetractions } from './network-retractions.js';
import { Networks } from './networks.js';
import { PROVIDER_RANGES } from './providers.js';
import { Registry } from './registry/registry.js';
import { ROUTES } from './routes.js';
import { StatusController } from './status.controller.js';
import { AsAllocationRepository } from './storage/as-allocation.repository.js';
import { schema } from './storage/schema.js';
import { StoreCounts } from './store-counts.js';

@Module({
  controllers: [EnrichmentController, ProvenanceController, StatusController],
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
    SnapshotRetractions,
    UndoLog,
    { provide: Retractions, useClass: NetworkRetractions },
  ],
})
export class EnrichmentModule {}
