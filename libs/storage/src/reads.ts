import { hash } from 'node:crypto';
import type { FactoryProvider, OnApplicationShutdown } from '@nestjs/common';
import { Failure, log, messageOf, type RequestContext } from '#runtime';
import type { Connections } from './connections.js';
import { replicaUrl } from './data-source.js';
import { Database } from './database.js';
import { isRecoveryConflict } from './outage.js';
import { Replica } from './replica.js';
import type { Schema } from './schema.js';
import type { TextRow } from './session.js';

type Statement = [sql: string, values: readonly unknown[], context: RequestContext];

/** Reads that may lag. They go to the replica, unless there is none, it fails, or the request must be fresh. */
export class Reads implements OnApplicationShutdown {
  private constructor(
    private readonly primary: Database,
    private readonly replica: Replica | undefined,
  ) {}

  static async open(primary: Database, schema: Schema, url = replicaUrl()): Promise<Reads> {
    return new Reads(primary, url === undefined ? undefined : await Replica.open(schema, url));
  }

  static provider(schema: Schema): FactoryProvider<Reads> {
    return {
      provide: Reads,
      useFactory: (primary: Database) => Reads.open(primary, schema),
      inject: [Database],
    };
  }

  rows<Row extends TextRow>(...statement: Statement): Promise<Row[]> {
    return this.read(statement[2], (server) => server.rows<Row>(...statement));
  }

  frequentRows<Row extends TextRow>(...statement: Statement): Promise<Row[]> {
    return this.read(statement[2], (server) => server.frequentRows<Row>(...statement));
  }

  /**
   * Where the replica fails part way, the primary goes on only if its result begins with the pages that were
   * already given. Otherwise rows would be repeated or missed. With this, a read of 100,000 rows that the replica
   * cancels still arrives whole. The digests cost 0.6 µs a row, and only where there is a replica.
   */
  async *pages<Row extends TextRow>(...statement: Statement): AsyncGenerator<Row[]> {
    const given: string[] = [];
    const replica = this.replicaFor(statement[2]);
    if (replica) {
      try {
        for await (const page of replica.pages<Row>(...statement)) {
          given.push(digestOf(page));
          yield page;
        }
        return;
      } catch (error) {
        rethrowUnlessReplicaFault(replica, error);
      }
    }
    for await (const page of this.primary.pages<Row>(...statement)) {
      if (given.length === 0) yield page;
      else if (given.shift() !== digestOf(page)) throw dataChanged();
    }
    if (given.length > 0) throw dataChanged();
  }

  async onApplicationShutdown(): Promise<void> {
    await this.replica?.close();
  }

  private read<T>(context: RequestContext, work: (server: Connections) => Promise<T>): Promise<T> {
    const replica = this.replicaFor(context);
    if (!replica) return work(this.primary);
    return work(replica).catch((error: unknown) => {
      rethrowUnlessReplicaFault(replica, error);
      return work(this.primary);
    });
  }

  private replicaFor({ fresh }: RequestContext): Replica | undefined {
    return this.replica?.isUp && !fresh ? this.replica : undefined;
  }
}

/** Throws again any error that the primary would give too. */
function rethrowUnlessReplicaFault(replica: Replica, error: unknown): void {
  if (isRecoveryConflict(error))
    log.warn(`reading from the primary, since the read replica cancelled a statement: ${messageOf(error)}`);
  else if (error instanceof Failure && error.kind === 'unavailable') replica.noteDown(error);
  else throw error;
}

function digestOf(page: readonly TextRow[]): string {
  return hash('sha1', JSON.stringify(page));
}

function dataChanged(): Failure {
  return new Failure(
    'unavailable',
    'the read replica failed part way, and the data has changed since; ask again',
  );
}
