import { promisify } from 'node:util';
import { constants, gunzip, gzip } from 'node:zlib';
import { Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import pLimit from 'p-limit';
import { Failure, integerSetting, Periodic, type RequestContext, whileWanted, withTimeout } from '#runtime';
import { Database } from './database.js';
import { SqlMigration } from './migrate.js';
import type { Session } from './session.js';

const PRUNE_PAUSE_MS = 60 * 60 * 1000;
const compress = promisify(gzip);
const decompress = promisify(gunzip);

export class CreateJournal extends SqlMigration {
  readonly name = 'CreateJournal1797638400000';
  protected readonly sql = `
    CREATE TABLE journal (
      position   bigint PRIMARY KEY,
      written_at timestamptz NOT NULL DEFAULT now(),
      entry      bytea NOT NULL -- gzipped JSON
    );
    ALTER TABLE journal ALTER entry SET STORAGE EXTERNAL;

    CREATE TABLE journal_head (
      singleton  boolean PRIMARY KEY DEFAULT true CHECK (singleton),
      position   bigint NOT NULL,
      written_at timestamptz
    );
    INSERT INTO journal_head (position) VALUES (0);`;
}

/** What a write did: its journal entry, and its result for the caller. */
export interface Written<Entry, Result> {
  readonly entry: Entry;
  readonly result: Result;
  /** The write's last statements, if they are still running. The entry is packed meanwhile. */
  readonly finishing?: Promise<void>;
}

/**
 * A service's record of what each write added. The journal's head row is the schema's write lock, so positions have
 * no gaps and follow the order of commits, and a write sees everything that came before it.
 */
@Injectable()
export class Journal<Entry> implements OnModuleInit, OnModuleDestroy {
  // One write holds the lock and the next waits for it in PostgreSQL, which is then never idle. The rest queue
  // here, where they hold no connection that a reader could use.
  private readonly admitted = pLimit(2);
  private readonly retentionDays = integerSetting('RECON_JOURNAL_RETENTION_DAYS', 7, 1, 36_500);
  private readonly pruning = new Periodic('pruning the journal', PRUNE_PAUSE_MS, () =>
    withTimeout(PRUNE_PAUSE_MS, (context) => this.prune(context)),
  );

  constructor(private readonly database: Database) {}

  onModuleInit(): void {
    this.pruning.start(0);
  }

  onModuleDestroy(): void {
    this.pruning.stop();
  }

  /**
   * Runs a write and appends its entry, in one transaction, with no other write of this schema under way.
   * `beforeLock` opens the transaction with whatever need not wait.
   */
  write<Result>(
    context: RequestContext,
    work: (session: Session) => Promise<Written<Entry, Result>>,
    beforeLock?: (session: Session) => Promise<void>,
  ): Promise<Result> {
    const writing = this.admitted(() =>
      this.database.transaction(context, async (session) => {
        await beforeLock?.(session);
        return this.writeIn(session, work);
      }),
    );
    return whileWanted(writing, context);
  }

  /** As `write`, for a transaction that is already open because it had slow work to do before taking the lock. */
  async writeIn<Result>(
    session: Session,
    work: (session: Session) => Promise<Written<Entry, Result>>,
  ): Promise<Result> {
    const { schema } = this.database;
    const [head] = await session.rows<[string]>(
      `UPDATE ${schema}.journal_head SET position = position + 1, written_at = now() RETURNING position`,
    );
    const { entry, result, finishing } = await work(session);
    const [packed] = await Promise.all([
      compress(JSON.stringify(entry), { level: constants.Z_BEST_SPEED }),
      finishing,
    ]);
    await session.run(`INSERT INTO ${schema}.journal (position, entry) VALUES ($1, $2)`, [head?.[0], packed]);
    return result;
  }

  /** The position of the last write, and its time in Unix seconds. Both are 0 before the first. */
  async head(context: RequestContext): Promise<{ position: number; writtenAt: number }> {
    const [head] = await this.database.rows<[string, string | null]>(
      `SELECT position, floor(extract(epoch FROM written_at)) FROM ${this.database.schema}.journal_head`,
      [],
      context,
    );
    return { position: Number(head?.[0]), writtenAt: Number(head?.[1]) };
  }

  /** The entries after a position, up to the present one. */
  async *after(cursor: number, context: RequestContext): AsyncGenerator<{ position: number; entry: Entry }> {
    const head = await this.head(context);
    if (cursor > head.position) {
      throw new Failure('expired', `after: the journal ends at position ${head.position}`, {
        field: 'after',
      });
    }
    for (let position = cursor + 1; position <= head.position; position++) {
      const [row] = await this.database.rows<[string]>(
        `SELECT encode(entry, 'base64') FROM ${this.database.schema}.journal WHERE position = $1`,
        [position],
        context,
      );
      if (!row) {
        throw new Failure('expired', `after: position ${position} has been pruned from the journal`, {
          field: 'after',
        });
      }
      const json = await decompress(Buffer.from(row[0], 'base64'));
      yield { position, entry: JSON.parse(json.toString()) as Entry };
    }
  }

  async prune(context: RequestContext): Promise<void> {
    await this.database.rows(
      `DELETE FROM ${this.database.schema}.journal WHERE written_at < now() - make_interval(days => $1)`,
      [this.retentionDays],
      context,
    );
  }
}
