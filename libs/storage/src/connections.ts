import { PassThrough } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type { Pool, PoolClient } from 'pg';
import type { DataSource } from 'typeorm';
import {
  booleanSetting,
  CHUNK_RECORDS,
  Failure,
  messageOf,
  type RequestContext,
  whileWanted,
} from '#runtime';
import { cancelStatement } from './cancel-statement.js';
import { isOutage, violatesConstraint } from './outage.js';
import { Session, type TextRow } from './session.js';

const MAX_PREPARED = 64;

/** A pool of connections to one server, each lent for as long as a request wants it. */
export class Connections {
  private readonly statementNames = booleanSetting('RECON_DATABASE_PREPARE', false)
    ? new Map<string, string>()
    : undefined;

  constructor(
    protected readonly pool: Pool,
    private readonly entitySource?: DataSource,
  ) {}

  /** Runs one statement, which is cancelled if the request ends first. */
  rows<Row extends TextRow>(
    sql: string,
    values: readonly unknown[],
    context: RequestContext,
  ): Promise<Row[]> {
    return this.lend(context, (session) => session.rows<Row>(sql, values));
  }

  /**
   * As `rows`, for a statement that runs so often that planning it is much of its cost. It is prepared where
   * the operator allows, since older poolers cannot carry prepared statements. Its text must have few variants.
   */
  frequentRows<Row extends TextRow>(
    sql: string,
    values: readonly unknown[],
    context: RequestContext,
  ): Promise<Row[]> {
    let name = this.statementNames?.get(sql);
    if (name === undefined && this.statementNames && this.statementNames.size < MAX_PREPARED) {
      this.statementNames.set(sql, (name = `recon_${this.statementNames.size}`));
    }
    return this.lend(context, (session) => session.rows<Row>(sql, values, name));
  }

  /** Commits if the work returns. If it throws, or the request ends first, nothing of it stays. */
  transaction<T>(context: RequestContext, work: (session: Session) => Promise<T>, mode = ''): Promise<T> {
    return this.lend(context, async (session) => {
      await session.begin(mode);
      const result = await work(session).catch(async (error: unknown) => {
        if (leavesUsable(error, session, context)) await session.rollBack();
        throw error;
      });
      context.signal.throwIfAborted();
      await session.commit();
      return result;
    });
  }

  /** Reads a result of any size through a cursor, which holds a connection until the reader is done. */
  async *pages<Row extends TextRow>(
    sql: string,
    values: readonly unknown[],
    context: RequestContext,
  ): AsyncGenerator<Row[]> {
    const pages = new PassThrough({ objectMode: true, highWaterMark: 1 });
    const read = (session: Session): Promise<void> =>
      pipeline(session.pages<Row>(sql, values, CHUNK_RECORDS), pages, { end: false });
    this.transaction(context, read, 'READ ONLY').then(
      () => pages.end(),
      (error: Error) => pages.destroy(error),
    );
    yield* pages;
  }

  protected async lend<T>(context: RequestContext, work: (session: Session) => Promise<T>): Promise<T> {
    const client = await this.borrow(context);
    // A lost connection also fails its statement, which is where it is handled.
    client.on('error', ignore);
    const session = new Session(client, this.entitySource);
    const giveBack = (): void => {
      session.end();
      client.off('error', ignore).release();
    };
    try {
      const result = await whileWanted(work(session), context);
      giveBack();
      return result;
    } catch (error) {
      if (leavesUsable(error, session, context) && !session.inTransaction) giveBack();
      else {
        // Closing the connection ends its transaction, and a late cancel can then hit nothing else.
        const stopped = context.signal.aborted ? cancelStatement(client) : Promise.resolve();
        void stopped.then(() => client.release(true));
      }
      return rethrowTyped(error);
    }
  }

  private async borrow(context: RequestContext): Promise<PoolClient> {
    context.signal.throwIfAborted();
    const connecting = this.pool.connect();
    try {
      return await whileWanted(connecting, context);
    } catch (error) {
      connecting.then((late) => late.release(), ignore);
      return rethrowTyped(error);
    }
  }
}

/** Whether work that failed was only refused, such as with a 404 or a 409, and has nothing still running. */
function leavesUsable(error: unknown, session: Session, context: RequestContext): boolean {
  const isRefusal = error instanceof Failure ? error.kind !== 'unavailable' : violatesConstraint(error);
  return isRefusal && session.isIdle && !context.signal.aborted;
}

export function rethrowTyped(error: unknown): never {
  if (error instanceof Failure || !isOutage(error)) throw error;
  throw new Failure('unavailable', `the database is unavailable: ${messageOf(error)}`, { cause: error });
}

function ignore(): void {}
