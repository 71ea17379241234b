import { Module } from '@nestjs/common';
import { Clock } from '#runtime';
import { Database } from '#storage';
import { Importer } from './imports/importer.js';
import { JobQueue } from './jobs/job-queue.js';
import { Outbound } from './outbound/outbound.js';
import { schema } from './storage/schema.js';
import { Stores } from './stores.js';

const SHARED = [Clock, Importer, JobQueue, Outbound, Stores];

/** What every way of collecting stands on. */
@Module({ providers: [Database.provider(schema), ...SHARED], exports: [Database, ...SHARED] })
export class FoundationModule {}
