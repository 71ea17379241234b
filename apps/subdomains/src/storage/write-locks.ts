import { Injectable } from '@nestjs/common';
import pLimit, { type LimitFunction } from 'p-limit';
import type { Provenance } from '#contracts/provenance/v1/provenance';
import type { Owner } from '#contracts/tenancy/v1/tenancy';
import { type RequestContext, whileWanted } from '#runtime';
import { Database, type Session } from '#storage';

const BUCKETS = 16;
const ALL_BUCKETS = Array.from({ length: BUCKETS }, (_, bucket) => bucket);
/** Writers share this lock. Pruning and forgetting, which remove the rows of every source, take it alone. */
const ALL_WRITERS = `hashtext('subdomains writers')`;
// One write holds its locks and the next waits for them in PostgreSQL, which is then never idle. The rest queue here,
// where they hold no connection that a reader could use.
const WRITES_PER_PARTITION = 2;
const IMPORT_WRITES = 4;
const OTHER_WRITES = 3;

// Statistics lag far behind a bulk load. Left to them, the planner scans whole tables, starts workers for
// a few milliseconds of work, and joins a name's thousand rows to its thousand arrivals one by one.
const PLAN_BY_INDEX = `
  SET LOCAL enable_seqscan = off;
  SET LOCAL enable_bitmapscan = off;
  SET LOCAL enable_nestloop = off;
  SET LOCAL enable_mergejoin = off;
  SET LOCAL max_parallel_workers_per_gather = 0;
  SET LOCAL jit = off`;

/** Names the rows that one owner has from one source's imports, or from its other writes. Two partitions share no row. */
export function partitionOf({ source, importId }: Provenance, { customer, tlp }: Owner): string {
  return `${importId ? 'import' : 'stream'} ${source} ${tlp} ${customer}`;
}

export function ownerOf(partition: string): Owner {
  const [, , tlp, customer = ''] = partition.split(' ');
  return { customer, tlp: Number(tlp) };
}

/**
 * Keeps writers from each other's rows, since the observations have no unique index to do that. A writer locks only its
 * own partition, and there only the buckets of the zones that it writes. So an import never holds up a sensor.
 */
@Injectable()
export class WriteLocks {
  private readonly imports = pLimit(IMPORT_WRITES);
  private readonly others = pLimit(OTHER_WRITES);
  private readonly byPartition = new Map<string, { readonly limit: LimitFunction; users: number }>();

  constructor(private readonly database: Database) {}

  /** Runs a merge's transaction once there is room. Imports queue apart from sensors and live lookups. */
  async transaction<T>(
    partition: string,
    isImport: boolean,
    context: RequestContext,
    work: (session: Session) => Promise<T>,
  ): Promise<T> {
    const queue = this.byPartition.get(partition) ?? { limit: pLimit(WRITES_PER_PARTITION), users: 0 };
    this.byPartition.set(partition, queue);
    queue.users++;
    const run = (): Promise<T> => this.database.transaction(context, work);
    try {
      return await whileWanted(
        queue.limit(() => (isImport ? this.imports : this.others)(run)),
        context,
      );
    } finally {
      if (--queue.users === 0) this.byPartition.delete(partition);
    }
  }

  /** Locks some zones of partitions, or all their zones. Locks are always taken in one order. */
  async lock(session: Session, partitions: readonly string[], zones?: Iterable<number>): Promise<void> {
    const buckets = zones ? new Set(Iterator.from(zones).map((zone) => zone % BUCKETS)) : ALL_BUCKETS;
    // Citus then passes these settings to its workers, in this transaction only.
    if (this.database.distributionColumn)
      await session.run(`SET LOCAL citus.propagate_set_commands = 'local'`);
    await session.run(PLAN_BY_INDEX);
    await session.run(`SELECT pg_advisory_xact_lock_shared(${ALL_WRITERS})`);
    await session.run(
      `SELECT pg_advisory_xact_lock(partition, bucket) FROM (
         SELECT hashtext(name) AS partition, bucket FROM unnest($1::text[]) name, unnest($2::int4[]) bucket
         ORDER BY 1, 2) wanted`,
      [partitions, [...buckets]],
    );
  }

  async lockEverything(session: Session): Promise<void> {
    await session.run(`SELECT pg_advisory_xact_lock(${ALL_WRITERS})`);
  }
}
