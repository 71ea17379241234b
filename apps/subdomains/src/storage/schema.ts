import { CreateJournal, type Schema } from '#storage';
import { StreamPosition } from './stream-position.entity.js';
import { CreateNameTables } from './migrations/create-name-tables.js';

export const schema: Schema = {
  name: 'subdomains',
  entities: [StreamPosition],
  migrations: [CreateJournal, CreateNameTables],
  sharding: { column: 'name_key', tables: ['observations', 'names', 'certificate_names'] },
};
