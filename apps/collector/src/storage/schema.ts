import type { Schema } from '#storage';
import { CreateImports } from '../imports/storage/create-imports.js';
import { StoredImport } from '../imports/storage/import.entity.js';
import { CreateSources } from '../sources/storage/create-sources.js';
import { SourceState } from '../sources/storage/source.entity.js';
import { CreateWatches } from '../watches/storage/create-watches.js';
import { StoredEvent } from '../watches/storage/event.entity.js';
import { StoredWatch } from '../watches/storage/watch.entity.js';

/** The collector's PostgreSQL schema. The job queue also keeps tables in it, and migrates them itself. */
export const schema: Schema = {
  name: 'collector',
  entities: [SourceState, StoredWatch, StoredEvent, StoredImport],
  migrations: [CreateSources, CreateWatches, CreateImports],
};

/** The job queue's tables. Backups leave them out, because jobs are queued again for whatever is due. */
export async function transientTables(): Promise<string[]> {
  const { getConstructionPlans } = await import('pg-boss');
  const created = getConstructionPlans(schema.name).matchAll(/CREATE TABLE (?:IF NOT EXISTS )?\w+\.(\w+)/g);
  return Array.from(created, ([, table]) => table!);
}
