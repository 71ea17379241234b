import { Module } from '@nestjs/common';
import { Clock } from '#runtime';
import { Database } from '#storage';
import { JobQueue } from './job-queue.js';
import { Outbound } from './outbound/outbound.js';
import { schema } from './storage/schema.js';
import { Stores } from './stores.js';

/** What the five modules share: the clock, the collector's database and job queue, outbound HTTP and the stores. */
@Module({
  providers: [Clock, Database.provider(schema), JobQueue, Outbound, Stores],
  exports: [Clock, Database, JobQueue, Outbound, Stores],
})
export class SharedModule {}
