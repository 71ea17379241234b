import { Module } from '@nestjs/common';
import { Database } from '#storage';
import { StatusController } from './status.controller.js';
import { DirectoryRepository } from './storage/directory.repository.js';
import { schema } from './storage/schema.js';
import { TeamsController } from './teams.controller.js';

@Module({
  controllers: [TeamsController, StatusController],
  providers: [Database.provider(schema), DirectoryRepository],
})
export class TeamsModule {}
