import { Module } from '@nestjs/common';
import { Clock } from '#runtime';
import { Snapshots } from '#snapshots';
import { Database, Journal } from '#storage';
import { LISTINGS } from './feed-snapshots.js';
import { ReputationController } from './reputation.controller.js';
import { StatusController } from './status.controller.js';
import { schema } from './storage/schema.js';

@Module({
  controllers: [ReputationController, StatusController],
  providers: [Clock, Database.provider(schema), Journal, Snapshots.provider(LISTINGS)],
})
export class ReputationModule {}
