import { Failure, OpenRequest, StartupError } from '#runtime';
import type { Connections } from './connections.js';
import type { Schema } from './schema.js';
import type { Session } from './session.js';

/**
 * Spreads a schema's tables over the workers of a Citus cluster, with equal keys together, and yields progress. A table
 * that is distributed on another column is moved. It is safe to run again.
 */
export async function* distribute(database: Connections, { name, sharding }: Schema): AsyncGenerator<string> {
  if (!sharding) return;
  const context = new OpenRequest(Infinity);
  const { column } = sharding;
  const tables = sharding.tables.map((table) => `${name}.${table}`);
  const current = await database.transaction(context, async (session) => {
    if (await hasCitus(session)) return distributionColumnOf(session, tables[0]!);
    throw new StartupError(
      'the database has no Citus extension; install Citus on every node, and run "CREATE EXTENSION citus"',
    );
  });
  if (current !== column) yield* sharding.prepare(database, context);
  await database.transaction(context, async (session) => {
    await session.run('SELECT pg_advisory_xact_lock(hashtext($1))', [`recon migrate ${name}`]);
    for (const table of tables) {
      const its = await distributionColumnOf(session, table);
      if (its === column) continue;
      await session.run(
        its === undefined
          ? 'SELECT create_distributed_table($1::regclass, $2, colocate_with => $3)'
          : 'SELECT alter_distributed_table($1::regclass, distribution_column => $2, colocate_with => $3)',
        [table, column, table === tables[0] ? 'none' : tables[0]],
      );
    }
  });
  yield `${name} is distributed on ${column}`;
}

/** The column by which a table's rows are spread over shards. Undefined for an ordinary table. */
export async function distributionColumnOf(session: Session, table: string): Promise<string | undefined> {
  if (!(await hasCitus(session))) return undefined;
  const [row] = await session.rows<[string]>(
    `SELECT column_to_column_name(logicalrelid, partkey) FROM pg_dist_partition
     WHERE logicalrelid = to_regclass($1) AND partmethod = 'h'`,
    [table],
  );
  return row?.[0];
}

/** Throws unless every worker answers. The coordinator alone would seem healthy while no name could be read. */
export async function pingWorkers(session: Session): Promise<void> {
  const [down] = await session.rows<[string]>(
    `SELECT nodename || ':' || nodeport FROM run_command_on_workers('SELECT 1') WHERE NOT success`,
  );
  if (down)
    throw new Failure('unavailable', `the database is unavailable: its worker ${down[0]} does not answer`);
}

async function hasCitus(session: Session): Promise<boolean> {
  return (await session.run(`SELECT 1 FROM pg_extension WHERE extname = 'citus'`)) > 0;
}
