import { Module } from '@nestjs/common';
import { ProvenanceController, Retractions, UndoLog } from '#provenance';
import { Clock } from '#runtime';
import { SnapshotRetractions, Snapshots } from '#snapshots';
import { Database, Journal } from '#storage';
import { FeedRetractions } from './feed-retractions.js';
import { LISTINGS } from './feed-snapshots.js';
import { ReputationController } from './reputation.controller.js';
import { StatusController } from './status.controller.js';
import { schema } from './storage/schema.js';

@Module({
  controllers: [ReputationController, ProvenanceController, StatusController],
  providers: [
    Clock,
    Database.provider(schema),
    Journal,
    Snapshots.provider(LISTINGS),
    SnapshotRetractions,
    UndoLog,
    { provide: Retractions, useClass: FeedRetractions },
  ],
})
export class ReputationModule {}
