import { CreateSnapshots } from '#snapshots';
import { CreateJournal, type Schema } from '#storage';
import { LocationFileRow, RegistryTotalRow } from './entities.js';
import { CreateRegistry } from './migrations/create-registry.js';

export const schema: Schema = {
  name: 'enrichment',
  entities: [RegistryTotalRow, LocationFileRow],
  migrations: [CreateJournal, CreateSnapshots, CreateRegistry],
};
