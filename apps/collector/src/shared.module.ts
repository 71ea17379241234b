import { Module } from '@nestjs/common';
import { Clock } from '#runtime';
import { Database } from '#storage';
import { ImportRepository } from './imports/storage/import.repository.js';
import { JobQueue } from './job-queue.js';
import { Outbound } from './outbound/outbound.js';
import { schema } from './storage/schema.js';
import { Stores } from './stores.js';

/** What the five modules share: the database, the list of imports, the job queue, outbound HTTP and the stores. */
@Module({
  providers: [Clock, Database.provider(schema), ImportRepository, JobQueue, Outbound, Stores],
  exports: [Clock, Database, ImportRepository, JobQueue, Outbound, Stores],
})
export class SharedModule {}
