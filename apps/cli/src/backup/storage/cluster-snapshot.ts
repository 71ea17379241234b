import type { PoolClient } from 'pg';
import type { SchemaModule } from '../../schemas.js';
import { inTransaction } from './transaction.js';

/**
 * Makes a transaction that has read nothing yet see one moment on every node of a Citus cluster, which has no snapshot
 * across nodes. Every write ends by advancing its schema's journal, so holding that back for an instant is enough.
 */
export function pinClusterSnapshot(
  url: string,
  reader: PoolClient,
  modules: readonly SchemaModule[],
): Promise<void> {
  return inTransaction(url, 'READ ONLY', async ({ client: guard }) => {
    const sharded = await shardedSchemas(guard, modules);
    if (sharded.length === 0) return;
    await guard.query(`LOCK ${sharded.map(({ name }) => `${name}.journal_head`).join()} IN SHARE MODE`);
    // With one connection to each worker, the snapshot that its first query takes serves all the later ones.
    await reader.query('SET LOCAL citus.max_adaptive_executor_pool_size = 1');
    for (const { name, sharding } of sharded) {
      await reader.query(`SELECT count(*) FROM ${name}.${sharding!.tables[0]} WHERE ctid = '(0,0)'`);
    }
  });
}

async function shardedSchemas(
  client: PoolClient,
  modules: readonly SchemaModule[],
): Promise<SchemaModule['schema'][]> {
  const citus = await client.query(`SELECT FROM pg_extension WHERE extname = 'citus'`);
  if (citus.rowCount === 0) return [];
  const { rows } = await client.query<{ name: string }>(
    `SELECT relnamespace::regnamespace::text AS name FROM pg_dist_partition JOIN pg_class ON oid = logicalrelid`,
  );
  return modules
    .map(({ schema }) => schema)
    .filter(({ name, sharding }) => sharding && rows.some((row) => row.name === name));
}
