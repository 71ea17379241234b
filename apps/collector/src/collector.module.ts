import { Module } from '@nestjs/common';
import { CollectorController } from './collector.controller.js';
import { DiscoveryModule } from './discovery/discovery.module.js';
import { DnstapListener } from './dnstap/dnstap-listener.js';
import { FoundationModule } from './foundation.module.js';
import { FollowedFiles } from './imports/followed-files.js';
import { SourcesModule } from './sources/sources.module.js';
import { StatusController } from './status.controller.js';
import { WatchesModule } from './watches/watches.module.js';

@Module({
  imports: [DiscoveryModule, FoundationModule, SourcesModule, WatchesModule],
  controllers: [CollectorController, StatusController],
  providers: [DnstapListener, FollowedFiles],
})
export class CollectorModule {}
