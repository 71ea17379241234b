import { Module } from '@nestjs/common';
import { DiscoveryModule } from '../discovery/discovery.module.js';
import { SharedModule } from '../shared.module.js';
import { ListingChecker } from './listing-checker.js';
import { ListingFollower } from './listing-follower.js';
import { NameChecker } from './name-checker.js';
import { NameFollower } from './name-follower.js';
import { EventRepository } from './storage/event.repository.js';
import { WatchRepository } from './storage/watch.repository.js';
import { WatchPoller } from './watch-poller.js';
import { WatchRetractions } from './watch-retractions.js';
import { WatchRuns } from './watch-runs.js';
import { Watches } from './watches.js';
import { WatchesController } from './watches.controller.js';
import { Webhooks } from './webhooks.js';

/** Records what changes about watched domains and networks, and posts each change to a webhook. */
@Module({
  imports: [DiscoveryModule, SharedModule],
  controllers: [WatchesController],
  providers: [
    EventRepository,
    ListingChecker,
    ListingFollower,
    NameChecker,
    NameFollower,
    WatchPoller,
    WatchRepository,
    WatchRetractions,
    WatchRuns,
    Watches,
    Webhooks,
  ],
  exports: [Watches, WatchRetractions],
})
export class WatchesModule {}
