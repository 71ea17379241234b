import { Module } from '@nestjs/common';
import { SharedModule } from '../shared.module.js';
import { FollowedFiles } from './followed-files.js';
import { Importer } from './importer.js';
import { ImportsController } from './imports.controller.js';

/** Imports the files that users upload, whole or as they grow. */
@Module({
  imports: [SharedModule],
  controllers: [ImportsController],
  providers: [FollowedFiles, Importer],
  exports: [Importer],
})
export class ImportsModule {}
