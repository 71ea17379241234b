import { CreateUndoLog } from '#provenance';
import { AddImportsToJournal, CreateJournal, type Schema } from '#storage';
import { AddSources } from './migrations/add-sources.js';
import { CreateNameTables } from './migrations/create-name-tables.js';
import { fillZones, NAME_TABLES } from './shards.js';
import { SourceRow } from './source.entity.js';
import { StreamPosition } from './stream-position.entity.js';

export const schema: Schema = {
  name: 'subdomains',
  entities: [SourceRow, StreamPosition],
  migrations: [CreateJournal, CreateNameTables, AddImportsToJournal, CreateUndoLog, AddSources],
  sharding: { column: 'zone', tables: NAME_TABLES, prepare: fillZones },
};
