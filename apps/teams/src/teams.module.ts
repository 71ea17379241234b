import { Module } from '@nestjs/common';
import { ProvenanceController, Retractions, UndoLog } from '#provenance';
import { Clock } from '#runtime';
import { Database } from '#storage';
import { StatusController } from './status.controller.js';
import { DirectoryRepository } from './storage/directory.repository.js';
import { schema } from './storage/schema.js';
import { TeamRetractions } from './team-retractions.js';
import { TeamsController } from './teams.controller.js';

@Module({
  controllers: [TeamsController, ProvenanceController, StatusController],
  providers: [
    Database.provider(schema),
    DirectoryRepository,
    Clock,
    UndoLog,
    { provide: Retractions, useClass: TeamRetractions },
  ],
})
export class TeamsModule {}
