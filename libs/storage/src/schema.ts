import type { MigrationInterface } from 'typeorm';
import type { RequestContext } from '#runtime';
import type { Connections } from './connections.js';

/** The PostgreSQL schema that one service owns. */
export interface Schema {
  readonly name: string;
  readonly entities: readonly (new () => object)[];
  /** They run with the schema as their search path. Once released, a migration never changes. */
  readonly migrations: readonly (new () => MigrationInterface)[];
  readonly sharding?: Sharding;
}

/** The tables that Citus may distribute. Each of their unique keys must hold the column. */
export interface Sharding {
  readonly column: string;
  readonly tables: readonly string[];
  /** Fills in the column where rows lack it, and yields progress. */
  readonly prepare: (database: Connections, context: RequestContext) => AsyncIterable<string>;
}
