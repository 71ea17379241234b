import type { FactoryProvider, OnApplicationShutdown } from '@nestjs/common';
import type { Pool, QueryResult } from 'pg';
import type { DataSource, EntityManager } from 'typeorm';
import { gauge, log, type RequestContext, withTimeout } from '#runtime';
import { distributionColumnOf, pingWorkers } from './citus.js';
import { Connections, rethrowTyped } from './connections.js';
import { connect, databaseUrl } from './data-source.js';
import { migrate } from './migrate.js';
import type { Schema } from './schema.js';
import type { Session } from './session.js';

const PING_TIMEOUT_MS = 5000;

/** A service's schema: through TypeORM for ordinary work, and through `pg` on the same pool for hot paths. */
export class Database extends Connections implements OnApplicationShutdown {
  /** The column that Citus distributes the schema's tables on, if it does, as of the last ping. */
  distributionColumn: string | undefined;
  readonly schema: string;
  private readonly shardedTable: string | undefined;

  constructor(
    { name, sharding }: Schema,
    private readonly source: DataSource,
  ) {
    super((source.driver as unknown as { master: Pool }).master, source);
    this.schema = name;
    this.shardedTable = sharding && `${name}.${sharding.tables[0]}`;
    measurePool(this.pool);
  }

  /** Connects, and applies the migrations that are due. */
  static async open(schema: Schema, url: string = databaseUrl()): Promise<Database> {
    const source = await connect(schema, url);
    try {
      for (const migration of await migrate(source, schema)) log.info({ migration }, 'migrated');
    } catch (error) {
      await source.destroy();
      throw error;
    }
    const database = new Database(schema, source);
    await withTimeout(Infinity, (context) =>
      database.lend(context, (session) => database.findShards(session)),
    );
    return database;
  }

  static provider(schema: Schema): FactoryProvider<Database> {
    return { provide: Database, useFactory: () => Database.open(schema) };
  }

  /** Ordinary reads and writes, through the entities. They too are cancelled if the request ends first. */
  orm<T>(context: RequestContext, work: (manager: EntityManager) => Promise<T>): Promise<T> {
    return this.lend(context, (session) => work(session.orm));
  }

  /** For a library that writes its own SQL and expects `pg`'s results. */
  forLibrary(sql: string, values?: unknown[]): Promise<QueryResult> {
    return this.pool.query(sql, values).catch(rethrowTyped);
  }

  async ping(): Promise<void> {
    await withTimeout(PING_TIMEOUT_MS, (context) =>
      this.lend(context, async (session) => {
        await session.run('SELECT 1');
        await this.findShards(session);
        if (this.distributionColumn) await pingWorkers(session);
      }),
    );
  }

  async close(): Promise<void> {
    if (this.source.isInitialized) await this.source.destroy();
  }

  onApplicationShutdown(): Promise<void> {
    return this.close();
  }

  private async findShards(session: Session): Promise<void> {
    if (this.shardedTable) this.distributionColumn = await distributionColumnOf(session, this.shardedTable);
  }
}

function measurePool(pool: Pool): void {
  gauge('database_connections', 'Open connections to PostgreSQL.', ['state'], (level) => {
    level.set({ state: 'idle' }, pool.idleCount);
    level.set({ state: 'busy' }, pool.totalCount - pool.idleCount);
  });
  gauge('database_connections_limit', "The pool's size.", [], (level) => level.set(pool.options.max));
  gauge('database_waiting', 'Queries that wait for a connection.', [], (level) =>
    level.set(pool.waitingCount),
  );
}
