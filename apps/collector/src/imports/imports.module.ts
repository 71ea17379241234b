import { Module } from '@nestjs/common';
import { SharedModule } from '../shared.module.js';
import { WatchesModule } from '../watches/watches.module.js';
import { FollowedFiles } from './followed-files.js';
import { ImportListController } from './import-list.controller.js';
import { ImportList } from './import-list.js';
import { Importer } from './importer.js';
import { ImportsController } from './imports.controller.js';
import { Retractor } from './retractor.js';

/** Imports the files that users upload, whole or as they grow, and takes imports back. */
@Module({
  imports: [SharedModule, WatchesModule],
  controllers: [ImportListController, ImportsController],
  providers: [FollowedFiles, Importer, ImportList, Retractor],
  exports: [Importer],
})
export class ImportsModule {}
