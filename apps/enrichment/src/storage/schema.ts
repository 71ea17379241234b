import { CreateSnapshots } from '#snapshots';
import { CreateJournal, type Schema } from '#storage';
import { CreateRegistry } from './migrations/create-registry.js';

export const schema: Schema = {
  name: 'enrichment',
  entities: [],
  migrations: [CreateJournal, CreateSnapshots, CreateRegistry],
};
