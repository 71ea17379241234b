import { Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import type { Provenance, UndoRequest } from '#contracts/provenance/v1/provenance';
import { chunksOf, Clock, Failure, Periodic, type RequestContext, withTimeout } from '#runtime';
import { Database, packJson, type Session, unpackJson } from '#storage';
import { LoggedWrite } from './logged-write.js';
import { type LogEntry, type LoggedRow, Rewind, type UndoableTable } from './undoable-table.js';

/** One transaction of an undo holds about this many rows in memory. */
const ROWS_PER_STEP = 100_000;
const ROWS_PER_STATEMENT = 5000;
const ENTRIES_IN_MEMORY = 10;
const EXPIRY_PAUSE_MS = 10 * 60 * 1000;
/** The log outlasts the undo window by this much, for an undo that was accepted at the window's end. */
export const UNDO_GRACE_SECONDS = 60 * 60;

/** What undoing needs from the store whose log it is. */
export interface UndoHost {
  /** In the order in which their rows are restored. */
  readonly tables: readonly UndoableTable[];
  /** Keeps every writer from these partitions until the transaction ends. */
  lock(session: Session, partitions: readonly string[]): Promise<void>;
  /** Called last in each transaction that restored rows, with their partitions. */
  afterRestoring?(session: Session, partitions: readonly string[]): Promise<void>;
}

/**
 * A store's record of its recent writes, from which any import can be undone in any order. Each entry has the values
 * that a write replaced and the changes that it made. Undoing an import starts from the values that it replaced, and
 * replays the later changes to the same rows.
 */
@Injectable()
export class UndoLog implements OnModuleInit, OnModuleDestroy {
  private readonly log: string;
  private readonly imports: string;
  private readonly expiring = new Periodic('expiring the undo log', EXPIRY_PAUSE_MS, () =>
    withTimeout(EXPIRY_PAUSE_MS, (context) => this.expire(context)),
  );
  private readonly expiryTasks: ((session: Session, before: number) => Promise<unknown>)[] = [];

  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
  ) {
    this.log = `${database.schema}.undo_log`;
    this.imports = `${database.schema}.undo_imports`;
  }

  onModuleInit(): void {
    this.expiring.start(0);
  }

  onModuleDestroy(): void {
    this.expiring.stop();
  }

  /** Adds the removal of something else that is kept only for undoing. `before` is in Unix seconds. */
  onExpiry(task: (session: Session, before: number) => Promise<unknown>): void {
    this.expiryTasks.push(task);
  }

  /** Begins a write, before it takes any lock. Throws if its import has been undone. A dry run will roll back. */
  begin(session: Session, provenance: Provenance, customer = ''): Promise<LoggedWrite> {
    return LoggedWrite.begin(session, this.database.schema, provenance, {
      customer,
      now: this.clock.seconds(),
    });
  }

  /** Undoes an import in steps, newest writes first. Each step is one transaction, so it can go on after a crash. */
  async undo(
    { importId, undoUntil }: Pick<UndoRequest, 'importId' | 'undoUntil'>,
    host: UndoHost,
    context: RequestContext,
  ): Promise<void> {
    await this.database.transaction(context, async (session) => {
      const [row] = await session.rows<[string]>(
        `INSERT INTO ${this.imports} VALUES ($1, '', '', $2, 'undoing')
         ON CONFLICT (id) DO UPDATE SET state = 'undoing', changed_at = now() RETURNING xmax = 0`,
        [importId, undoUntil],
      );
      const isUnknown = row![0] === 't';
      if (isUnknown && undoUntil + UNDO_GRACE_SECONDS < this.clock.seconds())
        throw new Failure('expired', `the import ${importId} is too old to be undone`, {
          field: 'import_id',
        });
    });
    while (await this.database.transaction(context, (session) => this.undoStep(session, importId, host)));
    await this.database.rows(
      `UPDATE ${this.imports} SET state = 'undone', changed_at = now() WHERE id = $1`,
      [importId],
      context,
    );
  }

  /** Undoes every import of a source that the log still has, which brings back the values that they overwrote. */
  async undoSource(source: string, customer: string, host: UndoHost, context: RequestContext): Promise<void> {
    const imports = await this.database.rows<[string, string]>(
      `SELECT id, undo_until FROM ${this.imports}
       WHERE source = $1 AND ($2 = '' OR customer = $2) AND state <> 'undone' ORDER BY changed_at DESC`,
      [source, customer],
      context,
    );
    for (const [importId, until] of imports)
      await this.undo({ importId, undoUntil: Number(until) }, host, context);
  }

  /** Rewrites a table's log, for forgetting. `edit` gives the row itself to keep it, another, or undefined to drop it. */
  async scrub<Value, Change>(
    session: Session,
    table: UndoableTable<Value, Change>,
    edit: (row: LoggedRow<Value, Change>, partition: string) => LoggedRow<Value, Change> | undefined,
  ): Promise<void> {
    const sql = `SELECT partition, sequence, encode(content, 'base64') FROM ${this.log} WHERE table_name = $1`;
    for await (const page of session.pages<[string, string, string]>(sql, [table.name], ENTRIES_IN_MEMORY)) {
      for (const [partition, sequence, content] of page) {
        const { shared, rows } = await unpackJson<LogEntry<Value, Change>>(content);
        const edited = rows.map((row) => edit(row, partition));
        if (edited.every((row, index) => row === rows[index])) continue;
        await this.replace(session, [table.name, partition, sequence], {
          shared,
          rows: edited.filter((row) => row !== undefined),
        });
      }
    }
  }

  /** Removes what a source wrote from the log of a table whose values and changes each name their source. */
  scrubSource<Value extends Sourced, Change extends Sourced>(
    session: Session,
    table: UndoableTable<Value, Change>,
    source: string,
    partition?: string,
  ): Promise<void> {
    return this.scrub(session, table, (row, itsPartition) => {
      const [key, before, ...changes] = row;
      const kept = changes.filter((change) => change.source !== source);
      const isUntouched = kept.length === changes.length && before?.source !== source;
      if (isUntouched || (partition ?? itsPartition) !== itsPartition) return row;
      return kept.length === 0 ? undefined : [key, before?.source === source ? null : before, ...kept];
    });
  }

  async dropPartition(session: Session, partition: string): Promise<void> {
    await session.run(`DELETE FROM ${this.log} WHERE partition = $1`, [partition]);
  }

  /** Removes the entries that no import can need. An entry is needed to undo any earlier one of its partition. */
  async expire(context: RequestContext): Promise<void> {
    const before = this.clock.seconds() - UNDO_GRACE_SECONDS;
    await this.database.transaction(context, async (session) => {
      await session.run(
        `WITH needed AS (
           SELECT table_name, partition, min(sequence) AS first
           FROM ${this.log} JOIN ${this.imports} ON id = import_id
           WHERE undo_until >= $1 OR state = 'undoing' GROUP BY 1, 2)
         DELETE FROM ${this.log} AS entry WHERE NOT EXISTS (
           SELECT FROM needed
           WHERE (needed.table_name, needed.partition) = (entry.table_name, entry.partition) AND first <= sequence)`,
        [before],
      );
      // An undone import is remembered while any import that was made before its undoing may be replayed.
      await session.run(
        `DELETE FROM ${this.imports} AS old
         WHERE undo_until < $1 AND state <> 'undoing' AND NOT EXISTS (SELECT FROM ${this.log} WHERE import_id = old.id)
           AND (state = 'open' OR NOT EXISTS (
             SELECT FROM ${this.imports} WHERE state <> 'undone' AND changed_at <= old.changed_at))`,
        [before],
      );
      for (const task of this.expiryTasks) await task(session, before);
    });
  }

  /** Undoes the newest of an import's remaining writes. Returns false if there were none. */
  private async undoStep(session: Session, importId: string, host: UndoHost): Promise<boolean> {
    // A write's entries are never parted, since its tables must agree with each other.
    const parts = await session.rows<[table: string, partition: string, first: string]>(
      `SELECT table_name, partition, min(sequence) FROM (
         SELECT *, coalesce(sum(row_count) OVER (ORDER BY sequence DESC
           RANGE BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING), 0) AS newer_rows
         FROM ${this.log} WHERE import_id = $1) AS entries
       WHERE newer_rows < ${ROWS_PER_STEP} GROUP BY 1, 2 ORDER BY 2`,
      [importId],
    );
    if (parts.length === 0) return false;
    const unknown = parts.find(([name]) => !host.tables.some((table) => table.name === name));
    if (unknown) throw new Error(`the undo log has entries of an unknown table, ${unknown[0]}`);
    const partitions = [...new Set(parts.map(([, partition]) => partition))];
    await host.lock(session, partitions);
    const undone = await session.rows<[string]>(`SELECT id FROM ${this.imports} WHERE state <> 'open'`);
    for (const table of host.tables) {
      for (const [, partition, first] of parts.filter(([name]) => name === table.name)) {
        const rewind = new Rewind(table, new Set(undone.flat()));
        await this.rewind(session, rewind, importId, [table.name, partition, first]);
        for (const keys of chunksOf(rewind.keys, undefined, ROWS_PER_STATEMENT)) {
          const updates = rewind.updates(keys, await table.existing(session, partition, keys));
          if (updates.length > 0) await table.write(session, partition, updates);
        }
      }
    }
    await host.afterRestoring?.(session, partitions);
    return true;
  }

  /** Feeds a partition's entries to `rewind` from one onwards, removes the import's, and saves the corrected ones. */
  private async rewind(session: Session, rewind: Rewind, importId: string, first: EntryKey): Promise<void> {
    const [table, partition] = first;
    const onwards = `FROM ${this.log} WHERE table_name = $1 AND partition = $2 AND sequence >= $3`;
    const sql = `SELECT sequence, import_id, encode(content, 'base64') ${onwards} ORDER BY sequence`;
    for await (const page of session.pages<[string, string | null, string]>(sql, first, ENTRIES_IN_MEMORY)) {
      for (const [sequence, itsImport, content] of page) {
        const entry = await unpackJson<LogEntry>(content);
        if (itsImport === importId) rewind.skip(entry);
        else if (rewind.replay(entry)) await this.replace(session, [table, partition, sequence], entry);
      }
    }
    await session.run(`DELETE ${onwards} AND import_id = $4`, [...first, importId]);
  }

  private async replace(session: Session, key: EntryKey, entry: LogEntry): Promise<void> {
    await session.run(
      `UPDATE ${this.log} SET content = $4, row_count = $5 WHERE (table_name, partition, sequence) = ($1, $2, $3)`,
      [...key, await packJson(entry), entry.rows.length],
    );
  }
}

interface Sourced {
  readonly source: string;
}

type EntryKey = [table: string, partition: string, sequence: string];
