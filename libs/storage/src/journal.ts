import { Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import pLimit from 'p-limit';
import { Failure, integerSetting, Periodic, type RequestContext, whileWanted, withTimeout } from '#runtime';
import { Database } from './database.js';
import { SqlMigration } from './migrate.js';
import { packJson, unpackJson } from './packed-json.js';
import type { Session } from './session.js';

const ENTRIES_IN_MEMORY = 20;
const PRUNE_PAUSE_MS = 60 * 60 * 1000;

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

export class AddImportsToJournal extends SqlMigration {
  readonly name = 'AddImportsToJournal1797724800000';
  protected readonly sql = `
    ALTER TABLE journal ADD import_id text;

    -- Every write of release 0.1.0 advances "position" alone. This check therefore stops a replica of that release
    -- from writing to tables that it does not understand, and lets it go on reading.
    ALTER TABLE journal_head ADD position_again bigint;
    UPDATE journal_head SET position_again = position;
    ALTER TABLE journal_head ADD CONSTRAINT writers_are_newer_than_0_1_0 CHECK (position_again = position);`;
}

/** What a write did: its journal entry, and its result for the caller. */
export interface Written<Entry, Result> {
  readonly entry: Entry;
  readonly result: Result;
}

/**
 * A service's record of what each write added. An entry's position is taken by updating the journal's head row, which
 * stays locked until the commit. Positions therefore have no gaps, and follow the order of commits.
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

  /** Runs a write and appends its entry, in one transaction, under the schema's write lock. */
  write<Result>(
    context: RequestContext,
    work: (session: Session) => Promise<Written<Entry, Result>>,
  ): Promise<Result> {
    const writing = this.admitted(() =>
      this.database.transaction(context, async (session) => {
        await this.lock(session);
        const { entry, result } = await work(session);
        await this.append(session, entry);
        return result;
      }),
    );
    return whileWanted(writing, context);
  }

  /** Takes the head row early, as a write lock for the whole schema. A store with finer locks need not. */
  async lock(session: Session): Promise<void> {
    await session.run(`SELECT FROM ${this.database.schema}.journal_head FOR UPDATE`);
  }

  /** Call this last in a transaction, since other writers cannot commit from then on. `packJson` may pack it earlier. */
  async append(session: Session, entry: Entry | Buffer, importId = ''): Promise<void> {
    const { schema } = this.database;
    await session.run(
      `WITH head AS (
         UPDATE ${schema}.journal_head SET position = position + 1, position_again = position + 1, written_at = now()
         RETURNING position)
       INSERT INTO ${schema}.journal (position, entry, import_id) SELECT position, $1, nullif($2, '') FROM head`,
      [Buffer.isBuffer(entry) ? entry : await packJson(entry), importId],
    );
  }

  /** Puts `blank` in place of an import's entries. They keep their positions. */
  async erase(session: Session, importId: string, blank: Entry): Promise<void> {
    await session.run(
      `UPDATE ${this.database.schema}.journal SET entry = $2, import_id = NULL WHERE import_id = $1`,
      [importId, await packJson(blank)],
    );
  }

  /** Rewrites the entries for which `edit` gives a new one. */
  async rewrite(session: Session, edit: (entry: Entry) => Entry | undefined): Promise<void> {
    const table = `${this.database.schema}.journal`;
    const sql = `SELECT position, encode(entry, 'base64') FROM ${table}`;
    for await (const page of session.pages<[string, string]>(sql, [], ENTRIES_IN_MEMORY)) {
      for (const [position, packed] of page) {
        const edited = edit(await unpackJson<Entry>(packed));
        if (edited)
          await session.run(`UPDATE ${table} SET entry = $2 WHERE position = $1`, [
            position,
            await packJson(edited),
          ]);
      }
    }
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
      yield { position, entry: await unpackJson<Entry>(row[0]) };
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
