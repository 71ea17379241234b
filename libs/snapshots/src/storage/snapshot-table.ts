import type { SnapshotOutcome } from '#contracts/snapshot/v1/snapshot';
import type { Family } from '#net';
import {
  type LoggedRow,
  type LoggedWrite,
  OVERWRITTEN,
  type RowUpdate,
  type UndoableTable,
} from '#provenance';
import type { Cell, Journal, Session } from '#storage';
import type { FamilyChange, JournalEntry } from '../changes.js';
import type { Entry, SnapshotHeader, SnapshotKind } from '../snapshot.js';
import { SeriesUpdate } from './series-update.js';

/** A snapshot that another of the same time replaced. The undo log has no other snapshot's entries. */
export interface ReplacedSnapshot {
  /** The source of its import. */
  readonly source: string;
  readonly entries: readonly (readonly [prefix: string, value: string])[];
}

export interface SeriesName {
  readonly kind: string;
  readonly source: string;
  readonly family: Family;
}

/** The partition of the undo log that has one source's snapshots of a kind, and whatever is stored with them. */
export function partitionOf(kind: string, source: string): string {
  return `${kind} ${source}`;
}

/**
 * Writes snapshots into their series' history, and takes them out again. In the undo log, a snapshot's key is its
 * address family and time. All but `stage` need the write lock.
 */
export class SnapshotTable implements UndoableTable<ReplacedSnapshot, { source: string }> {
  readonly name = 'snapshot';
  /** The snapshots of the series in $1 to $3. */
  private readonly ofSeries: string;

  constructor(
    private readonly schema: string,
    private readonly journal: Journal<JournalEntry>,
  ) {
    this.ofSeries = `${schema}.snapshot JOIN ${schema}.series ON id = series WHERE (kind, source, family) = ($1, $2, $3)`;
  }

  apply(): typeof OVERWRITTEN {
    return OVERWRITTEN;
  }

  /** Holds an upload in a temporary table, until it is stored or the transaction ends. */
  async stage(session: Session, batches: AsyncIterable<readonly Entry[]>): Promise<void> {
    await createStage(session);
    await session.copyBatches('pg_temp.staged (prefix, value)', rowBatches(batches));
  }

  /** Writes the staged snapshot into history, with its entries in the undo log and the journal. */
  async storeStaged(
    write: LoggedWrite,
    kind: SnapshotKind,
    header: SnapshotHeader,
  ): Promise<SnapshotOutcome> {
    const { session } = write;
    const { source, at, provenance } = header;
    const partition = partitionOf(kind.name, source);
    const isLogged = await write.isLogged(this, partition);
    const total = { entries: 0, added: 0, retired: 0 };
    const families: FamilyChange[] = [];
    const logged: LoggedRow[] = [];
    for (const family of header.families) {
      const series = { kind: kind.name, source, family };
      if (isLogged)
        logged.push([`${family} ${at}`, await this.read(session, series, at), { source: provenance.source }]);
      const update = await SeriesUpdate.at(session, this.schema, series, at);
      const { outcome, change } = await update.applyStaged(provenance.source);
      total.entries += outcome.entries;
      total.added += outcome.added;
      total.retired += outcome.retired;
      families.push(change);
    }
    await write.record(this, partition, logged);
    await this.journal.append(session, { source, at, families }, provenance.importId);
    return total;
  }

  async existing(session: Session, partition: string): Promise<ReadonlySet<string>> {
    const rows = await session.rows<[string]>(
      `SELECT family || ' ' || at FROM ${this.schema}.snapshot JOIN ${this.schema}.series ON id = series
       WHERE (kind, source) = ($1, $2)`,
      partition.split(' '),
    );
    return new Set(rows.flat());
  }

  async write(
    session: Session,
    partition: string,
    updates: readonly RowUpdate<ReplacedSnapshot>[],
  ): Promise<void> {
    const [kind = '', source = ''] = partition.split(' ');
    for (const { key, value } of updates) {
      const [family, at] = key.split(' ').map(Number) as [Family, number];
      await this.restore(session, { kind, source, family }, at, value);
    }
  }

  /** Puts an earlier snapshot in place of the one of this time. With null, the snapshot before it holds on instead. */
  async restore(
    session: Session,
    series: SeriesName,
    at: number,
    earlier: ReplacedSnapshot | null,
  ): Promise<void> {
    const name = [series.kind, series.source, series.family];
    await createStage(session);
    if (earlier) await session.copyBatches('pg_temp.staged (prefix, value)', [earlier.entries]);
    else await session.run(`INSERT INTO pg_temp.staged ${this.entriesAt('$4::bigint - 1')}`, [...name, at]);
    const update = await SeriesUpdate.at(session, this.schema, series, at);
    const { change } = await update.applyStaged(earlier?.source ?? '');
    await session.run('DROP TABLE pg_temp.staged');
    if (!earlier) {
      await session.run(
        `DELETE FROM ${this.schema}.snapshot WHERE (series, at) IN (SELECT id, at FROM ${this.ofSeries} AND at = $4)`,
        [...name, at],
      );
      await session.run(
        `DELETE FROM ${this.schema}.series
         WHERE (kind, source, family) = ($1, $2, $3) AND NOT EXISTS (SELECT FROM ${this.ofSeries})`,
        name,
      );
    }
    await this.journal.append(session, { source: series.source, at, families: [change], retraction: true });
  }

  private async read(session: Session, series: SeriesName, at: number): Promise<ReplacedSnapshot | null> {
    const values = [series.kind, series.source, series.family, at];
    const [found] = await session.rows<[string]>(
      `SELECT imported_from FROM ${this.ofSeries} AND at = $4`,
      values,
    );
    if (!found) return null;
    return { source: found[0], entries: await session.rows<[string, string]>(this.entriesAt('$4'), values) };
  }

  /** A query for what the series in $1 to $3 held at a time. */
  private entriesAt(time: string): string {
    return `SELECT prefix, value FROM ${this.schema}.period
      WHERE series = (SELECT id FROM ${this.schema}.series WHERE (kind, source, family) = ($1, $2, $3))
        AND since <= ${time} AND (until IS NULL OR until > ${time})`;
  }
}

async function createStage(session: Session): Promise<void> {
  // Every join with it is of whole tables, which have no statistics yet: a nested loop could take hours.
  await session.run(`
    SET LOCAL enable_nestloop = off;
    SET LOCAL jit = off;
    SET LOCAL work_mem = '64MB';
    CREATE TEMPORARY TABLE staged (prefix cidr NOT NULL, value text COLLATE "C") ON COMMIT DROP`);
}

async function* rowBatches(batches: AsyncIterable<readonly Entry[]>): AsyncGenerator<Iterable<Cell[]>> {
  for await (const entries of batches) yield rowsOf(entries);
}

function* rowsOf(entries: readonly Entry[]): Generator<Cell[]> {
  for (const { prefix, values } of entries) {
    if (values.length === 0) yield [prefix.text, null];
    for (const value of values) yield [prefix.text, value];
  }
}
