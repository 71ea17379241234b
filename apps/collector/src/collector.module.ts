import { Module } from '@nestjs/common';
import { DiscoveryModule } from './discovery/discovery.module.js';
import { ImportsModule } from './imports/imports.module.js';
import { SensorsModule } from './sensors/sensors.module.js';
import { SourcesModule } from './sources/sources.module.js';
import { WatchesModule } from './watches/watches.module.js';

/** The collector brings outside data into the stores, and tells users what has changed there. */
@Module({
  imports: [ImportsModule, SourcesModule, DiscoveryModule, SensorsModule, WatchesModule],
})
export class CollectorModule {}
