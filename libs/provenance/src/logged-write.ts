import type { Provenance } from '#contracts/provenance/v1/provenance';
import { Failure } from '#runtime';
import { packJson, type Session, unpackJson } from '#storage';
import type { Merged, RowTable } from './row-table.js';
import type { LogEntry, LoggedRow, UndoableTable } from './undoable-table.js';

export interface PackedEntry {
  readonly rowCount: number;
  readonly content: Buffer;
}

export async function packEntry(entry: LogEntry): Promise<PackedEntry> {
  return { rowCount: entry.rows.length, content: await packJson(entry) };
}

/** One write's part in the undo log. It lives within that write's transaction. */
export class LoggedWrite {
  private sequence: string | null = null;

  private constructor(
    readonly session: Session,
    private readonly schema: string,
    readonly provenance: Provenance,
    private readonly isUndoable: boolean,
  ) {}

  static async begin(
    session: Session,
    schema: string,
    provenance: Provenance,
    { customer, now }: { customer: string; now: number },
  ): Promise<LoggedWrite> {
    const { importId, source, undoUntil, dryRun } = provenance;
    const isUndoable = importId !== '' && undoUntil > now && !dryRun;
    if (dryRun) session.discard();
    if (isUndoable) {
      // The shared lock makes an undo wait for this write, so that it finds the write's entries.
      const state = `SELECT state FROM ${schema}.undo_imports WHERE id = $1 FOR SHARE`;
      let [found] = await session.rows<[string]>(state, [importId]);
      if (!found) {
        await session.run(
          `INSERT INTO ${schema}.undo_imports VALUES ($1, $2, $3, $4, 'open') ON CONFLICT DO NOTHING`,
          [importId, source, customer, undoUntil],
        );
        [found] = await session.rows<[string]>(state, [importId]);
      }
      if (found?.[0] !== 'open') throw new Failure('conflict', `the import ${importId} has been undone`);
    }
    return new LoggedWrite(session, schema, provenance, isUndoable);
  }

  /** Merges changes into a table, and logs them. Returns the rows that changed. */
  async merge<Key extends object, Value extends object, Change>(
    table: RowTable<Key, Value, Change>,
    partition: string,
    changes: Iterable<readonly [Key, Change]>,
  ): Promise<Merged<Key, Value, Change>['changed']> {
    const { logged, changed } = await table.merge(this.session, changes);
    await this.record(table, partition, logged);
    return changed;
  }

  /** Whether `record` would keep anything. A write that cannot be undone is still replayed when an earlier one is. */
  async isLogged({ name }: { name: string }, partition: string): Promise<boolean> {
    if (this.isUndoable || this.provenance.dryRun) return this.isUndoable;
    const sql = `SELECT FROM ${this.schema}.undo_log WHERE table_name = $1 AND partition = $2 LIMIT 1`;
    return (await this.session.run(sql, [name, partition])) > 0;
  }

  /** The rows that earlier writes have in the log of a partition. It reads them all, so it is for a small one. */
  async earlier<Value, Change>(
    table: UndoableTable<Value, Change>,
    partition: string,
  ): Promise<LoggedRow<Value, Change>[]> {
    const packed = await this.session.rows<[string]>(
      `SELECT encode(content, 'base64') FROM ${this.schema}.undo_log WHERE table_name = $1 AND partition = $2`,
      [table.name, partition],
    );
    const entries = await Promise.all(
      packed.map(([content]) => unpackJson<LogEntry<Value, Change>>(content)),
    );
    return entries.flatMap(({ rows }) => rows);
  }

  /** Logs what this write does to a table. The caller holds the lock on these rows, which orders their entries. */
  async record(table: { name: string }, partition: string, rows: LoggedRow[]): Promise<void> {
    if (rows.length > 0 && (await this.isLogged(table, partition)))
      await this.save(table, partition, await packEntry({ shared: null, rows }));
  }

  /** As `record`, for a caller who has asked `isLogged`, and has packed the entry while PostgreSQL was busy. */
  async save(table: { name: string }, partition: string, { rowCount, content }: PackedEntry): Promise<void> {
    const [row] = await this.session.rows<[string]>(
      `INSERT INTO ${this.schema}.undo_log (sequence, row_count, table_name, partition, import_id, content)
       VALUES (coalesce($1, nextval('${this.schema}.undo_sequence')), $2, $3, $4, $5, $6) RETURNING sequence`,
      [
        this.sequence,
        rowCount,
        table.name,
        partition,
        this.isUndoable ? this.provenance.importId : null,
        content,
      ],
    );
    this.sequence = row![0];
  }
}
