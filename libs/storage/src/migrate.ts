import { type DataSource, MigrationExecutor, type MigrationInterface, type QueryRunner } from 'typeorm';
import { log, StartupError } from '#runtime';
import type { Schema } from './schema.js';

const PROGRESS_PAUSE_MS = 2000;
const CURRENT_STEP = `
  SELECT CASE
    WHEN wait_event_type = 'Lock' THEN 'waiting for other users of its tables'
    WHEN phase IS NULL THEN 'altering its tables'
    ELSE phase || coalesce(', ' || 100 * (blocks_done + tuples_done) / nullif(blocks_total + tuples_total, 0) || '%', '')
  END AS step
  FROM pg_stat_activity LEFT JOIN pg_stat_progress_create_index USING (pid) WHERE pid = $1`;

/** A migration that is plain SQL. Upgrades only go forward; the way back is a backup. */
export abstract class SqlMigration implements MigrationInterface {
  /** Ends in the 13-digit timestamp by which TypeORM orders migrations. */
  abstract readonly name: string;
  /** A script, or its statements one by one. Citus can alter a distributed table only by a statement sent alone. */
  protected abstract readonly sql: string | readonly string[];

  async up(runner: QueryRunner): Promise<void> {
    for (const sql of [this.sql].flat()) await runner.query(sql);
  }

  down(): Promise<void> {
    return Promise.reject(new Error(`${this.name} cannot be reverted; restore a backup instead`));
  }
}

/**
 * Brings a schema up to date in one transaction. Replicas that start together queue on a lock that lasts
 * as long as that transaction, which is all that a pooler in transaction mode allows.
 */
export async function migrate(source: DataSource, schema: Schema): Promise<string[]> {
  return source.transaction(async ({ queryRunner }) => {
    const runner = queryRunner!;
    await runner.query('SELECT pg_advisory_xact_lock(hashtext($1))', [`recon migrate ${schema.name}`]);
    // Asked first, because a role that was given its schema may lack the right to create one.
    if (!(await runner.hasSchema(schema.name))) await runner.createSchema(schema.name);
    await runner.query(`SET LOCAL search_path TO ${schema.name}`);
    const executor = new MigrationExecutor(source, runner);
    const known = new Set(source.migrations.map((migration) => migration.name));
    const executed = await executor.getExecutedMigrations();
    const unknown = executed.find(({ name }) => !known.has(name));
    if (unknown) {
      throw new StartupError(
        `a newer Recon has migrated the ${schema.name} schema (${unknown.name}); run that version`,
      );
    }
    const isUpgrade = executed.length > 0 && executed.length < known.size;
    using _ = isUpgrade ? await reportProgress(source, runner, schema.name) : undefined;
    return (await executor.executePendingMigrations()).map(({ name }) => name);
  });
}

/** Says that a schema with data is being upgraded, and every two seconds how far that is, until it is disposed of. */
async function reportProgress(source: DataSource, runner: QueryRunner, schema: string): Promise<Disposable> {
  const [{ pid }] = (await runner.query('SELECT pg_backend_pid() AS pid')) as [{ pid: number }];
  const startedAt = Date.now();
  const report = async (): Promise<void> => {
    const [{ step }] = await source.query<[{ step: string }]>(CURRENT_STEP, [pid]);
    log.warn(
      `still upgrading the ${schema} schema, after ${Math.round((Date.now() - startedAt) / 1000)} s: ${step}`,
    );
  };
  // These are warnings, since `recon up` shows nothing less.
  log.warn(`upgrading the ${schema} schema; if this is interrupted, nothing changes and it starts again`);
  const timer = setInterval(() => void report().catch(() => {}), PROGRESS_PAUSE_MS);
  return { [Symbol.dispose]: () => clearInterval(timer) };
}
