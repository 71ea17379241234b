import { Module } from '@nestjs/common';
import { ImportsModule } from '../imports/imports.module.js';
import { SharedModule } from '../shared.module.js';
import { WatchesModule } from '../watches/watches.module.js';
import { CtLogs } from './ct-logs.js';
import { Definitions } from './definitions.js';
import { Downloads } from './downloads.js';
import { Fetchers } from './fetchers.js';
import { Scheduler } from './scheduler.js';
import { SourceList } from './source-list.js';
import { Sources } from './sources.js';
import { SourcesController } from './sources.controller.js';
import { StatusController } from './status.controller.js';
import { SourceRepository } from './storage/source.repository.js';

/** Fetches files, team directories and certificate logs on a schedule, and imports them. */
@Module({
  imports: [ImportsModule, SharedModule, WatchesModule],
  controllers: [SourcesController, StatusController],
  providers: [CtLogs, Definitions, Downloads, Fetchers, Scheduler, SourceList, SourceRepository, Sources],
})
export class SourcesModule {}
