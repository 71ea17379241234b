import type { MigrationInterface } from 'typeorm';
import type { LocalOptions } from '../local/data-folder.js';
import { counted, print } from '../terminal/messages.js';
import { BackupReader } from './backup-reader.js';
import type { SavedSchema } from './format.js';
import { withDatabase } from './local-database.js';
import { loadSchemas, type SchemaModule } from '../schemas.js';
import { claimEmptyDatabase, createTables, loadTables } from './storage/load.js';
import { inTransaction, type Transaction } from './storage/transaction.js';

interface Step {
  readonly schema: SavedSchema;
  readonly migrations: readonly MigrationInterface[];
}

/** Rebuilds the database as it was, whole or not at all. The services apply any later migrations when they start. */
export async function restore(file: string, options: LocalOptions): Promise<void> {
  const { schemas, taken_at } = await BackupReader.verify(file);
  const modules = await loadSchemas();
  const steps = schemas.map((schema) => ({ schema, migrations: migrationsOf(schema, modules) }));
  const rows = await withDatabase(options, 'create', (url) =>
    inTransaction(url, 'READ WRITE', (transaction) => load(transaction, file, steps)),
  );
  await print(`Restored ${counted(rows, 'row')} as of ${taken_at}\n`);
}

function migrationsOf(
  { name, migrations }: SavedSchema,
  modules: readonly SchemaModule[],
): MigrationInterface[] {
  const newer = (what: string): never => {
    throw new Error(`a newer Recon made this backup (it has ${what}); run that version`);
  };
  const { schema } = modules.find((one) => one.schema.name === name) ?? newer(`the ${name} schema`);
  const known = schema.migrations.map((Migration) => new Migration());
  return migrations.map(
    (wanted) => known.find((one) => one.name === wanted) ?? newer(`the migration ${wanted}`),
  );
}

async function load(transaction: Transaction, file: string, steps: readonly Step[]): Promise<number> {
  await claimEmptyDatabase(transaction.client);
  const reader = new BackupReader(file);
  try {
    await reader.manifest();
    let rows = 0;
    for (const { schema, migrations } of steps) {
      await createTables(transaction, schema.name, migrations);
      rows += await loadTables(transaction.client, schema, () => reader.rows());
    }
    await reader.end();
    return rows;
  } finally {
    reader.close();
  }
}
