import { Module } from '@nestjs/common';
import { ProvenanceController, Retractions, UndoLog } from '#provenance';
import { Clock } from '#runtime';
import { Database } from '#storage';
import { AttributionRetractions } from './attribution-retractions.js';
import { CompaniesController } from './companies.controller.js';
import { Companies } from './companies/companies.js';
import { Refresher } from './derive/refresher.js';
import { StoreClients } from './derive/store-clients.js';
import { InventoryController } from './inventory.controller.js';
import { StatusController } from './status.controller.js';
import { AssetQueries } from './storage/asset-queries.js';
import { CompanyQueries } from './storage/company-queries.js';
import { InfrastructureQueries } from './storage/infrastructure-queries.js';
import { ListReader } from './storage/list-query.js';
import { schema } from './storage/schema.js';

@Module({
  controllers: [CompaniesController, InventoryController, ProvenanceController, StatusController],
  providers: [
    Database.provider(schema),
    AssetQueries,
    Clock,
    Companies,
    CompanyQueries,
    InfrastructureQueries,
    StoreClients,
    ListReader,
    Refresher,
    UndoLog,
    { provide: Retractions, useClass: AttributionRetractions },
  ],
})
export class AttributionModule {}
