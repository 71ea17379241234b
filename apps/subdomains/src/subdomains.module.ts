import { Module } from '@nestjs/common';
import { ProvenanceController, Retractions, UndoLog } from '#provenance';
import { Clock } from '#runtime';
import { Database, Journal, Reads } from '#storage';
import { BatchResolver } from './live/batch-resolver.js';
import { LiveLookups } from './live/live-lookups.js';
import { StubResolver } from './live/stub-resolver.js';
import { Changes } from './merge/changes.js';
import { Merger } from './merge/merger.js';
import { NameRetractions } from './name-retractions.js';
import { RecordsController } from './records/records.controller.js';
import { Records } from './records/records.js';
import { SmallSearches } from './search/small-searches.js';
import { SubdomainSearch } from './search/subdomain-search.js';
import { StatusController } from './status.controller.js';
import { StoreCounts } from './storage/store-counts.js';
import { Certificates } from './storage/certificates.js';
import { HistoryReader } from './storage/history-reader.js';
import { MergeLedger } from './storage/merge-ledger.js';
import { ObservationTable } from './storage/observation-table.js';
import { Pruner } from './storage/pruner.js';
import { RecordLookups } from './storage/record-lookups.js';
import { RecordScans } from './storage/record-scans.js';
import { schema } from './storage/schema.js';
import { Shards } from './storage/shards.js';
import { SourceRepository } from './storage/source.repository.js';
import { StoredNames } from './storage/stored-names.js';
import { WriteLocks } from './storage/write-locks.js';
import { SubdomainsController } from './subdomains.controller.js';

@Module({
  controllers: [SubdomainsController, RecordsController, ProvenanceController, StatusController],
  providers: [
    Database.provider(schema),
    Reads.provider(schema),
    { provide: StubResolver, useFactory: () => StubResolver.fromSettings() },
    { provide: Retractions, useClass: NameRetractions },
    BatchResolver,
    Certificates,
    Changes,
    Clock,
    HistoryReader,
    Journal,
    LiveLookups,
    MergeLedger,
    Merger,
    ObservationTable,
    Pruner,
    RecordLookups,
    RecordScans,
    Records,
    Shards,
    SmallSearches,
    SourceRepository,
    StoreCounts,
    StoredNames,
    SubdomainSearch,
    UndoLog,
    WriteLocks,
  ],
})
export class SubdomainsModule {}
