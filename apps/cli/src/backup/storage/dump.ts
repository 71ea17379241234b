import type { PoolClient } from 'pg';
import { to as copyTo } from 'pg-copy-streams';
import { END_OF_TABLE, type SavedSchema, type SavedTable, tablesIn } from '../format.js';
import type { SchemaModule } from '../../schemas.js';
import { columnList, qualified } from './transaction.js';

/** Describes the schemas that have been migrated, and keeps their tables from being altered until the end. */
export async function describeSchemas(
  client: PoolClient,
  modules: readonly SchemaModule[],
): Promise<SavedSchema[]> {
  const schemas: SavedSchema[] = [];
  for (const { schema, transientTables } of modules) {
    const { name } = schema;
    const { rows: tables } = await client.query<SavedSchema['tables'][number]>(
      `SELECT relname AS name, array_agg(attname::text ORDER BY attnum) AS columns
       FROM pg_class JOIN pg_attribute ON attrelid = pg_class.oid
       WHERE relnamespace = to_regnamespace($1) AND relkind IN ('r', 'p') AND NOT relispartition
         AND relname <> ALL ($2) AND attnum > 0 AND NOT attisdropped AND attgenerated = ''
       GROUP BY relname ORDER BY relname`,
      [name, (await transientTables?.()) ?? []],
    );
    if (tables.length === 0) continue;
    const names = tablesIn([{ name, tables }]).map(qualified);
    await client.query(`LOCK ${names.join(', ')} IN ACCESS SHARE MODE`);
    const applied = await client.query<{ name: string }>(`SELECT name FROM ${name}.migrations ORDER BY id`);
    const migrations = applied.rows.map((row) => row.name);
    schemas.push({ name, migrations, tables, sequences: await sequencesIn(client, name) });
  }
  return schemas;
}

/** The tables' rows, as a backup holds them. */
export async function* dumpTables(
  client: PoolClient,
  tables: readonly SavedTable[],
): AsyncGenerator<Buffer | string> {
  for (const table of tables) {
    yield* client.query(copyTo(`COPY (SELECT ${columnList(table)} FROM ${qualified(table)}) TO STDOUT`));
    yield END_OF_TABLE;
  }
}

async function sequencesIn(client: PoolClient, schema: string): Promise<Record<string, string>> {
  const sequences: Record<string, string> = {};
  const { rows } = await client.query<{ name: string }>(
    `SELECT relname AS name FROM pg_class WHERE relnamespace = to_regnamespace($1) AND relkind = 'S' ORDER BY 1`,
    [schema],
  );
  for (const { name } of rows) {
    // Asked of each, because pg_sequences shows one that we may not read as unused.
    const used = await client.query<{ last_value: string }>(
      `SELECT last_value FROM ${qualified({ schema, name })} WHERE is_called`,
    );
    if (used.rows[0]) sequences[name] = used.rows[0].last_value;
  }
  return sequences;
}
