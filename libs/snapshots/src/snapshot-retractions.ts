import { Injectable } from '@nestjs/common';
import { type Family, lastOf, parsePrefix, type Prefix } from '#net';
import { type Counts, removeRows, sumOfCounts, UndoLog } from '#provenance';
import { Database, Journal, type Session } from '#storage';
import type { JournalEntry } from './changes.js';
import type { SnapshotKind } from './snapshot.js';
import { Snapshots } from './snapshots.js';
import { removePeriods } from './storage/period-pruner.js';
import { partitionOf, SnapshotTable } from './storage/snapshot-table.js';

/** The entry of a change that followers learn nothing from, except that there was one. */
export const RETRACTED: JournalEntry = { source: '', at: 0, families: [], retraction: true };

/** Which snapshots to forget: a feed's, or all that a source named or imported. */
export interface SnapshotsNamed {
  readonly kind: 'source' | 'feed';
  readonly name: string;
}

type SeriesRow = [id: string, kind: string, source: string, family: string, isWhole: string, times: string];

const MATCHES = `(source = $1 OR $2 AND imported_from = $1)`;

/** Forgets snapshots, for a service's `Retractions`. All but the counts need the write lock. */
@Injectable()
export class SnapshotRetractions {
  readonly table: SnapshotTable;
  private readonly schema: string;

  constructor(
    { schema }: Database,
    private readonly journal: Journal<JournalEntry>,
    private readonly snapshots: Snapshots,
    private readonly undoLog: UndoLog,
  ) {
    this.schema = schema;
    this.table = new SnapshotTable(schema, journal);
  }

  /** How many snapshots there are, and how many entries of each kind began in them. */
  async count(session: Session, { kind, name }: SnapshotsNamed): Promise<Counts> {
    const rows = await session.rows<[string, string, string]>(
      `SELECT kind, count(*), sum(coalesce(begun, 0)) FROM ${this.schema}.series JOIN ${this.schema}.snapshot ON series = id
       LEFT JOIN (
         SELECT series, since AS at, count(*) AS begun FROM ${this.schema}.period
         WHERE series IN (SELECT id FROM ${this.schema}.series JOIN ${this.schema}.snapshot ON series = id WHERE ${MATCHES})
         GROUP BY 1, 2) AS periods USING (series, at)
       WHERE ${MATCHES} GROUP BY kind`,
      [name, kind === 'source'],
    );
    return sumOfCounts(
      ...rows.map(([ofKind, snapshots, entries]) => ({
        snapshots: Number(snapshots),
        [ofKind]: Number(entries),
      })),
    );
  }

  /** Removes the snapshots. Returns the names of the series that lost any. The caller then appends to the journal. */
  async forget(session: Session, { kind, name }: SnapshotsNamed): Promise<string[]> {
    const all = await session.rows<SeriesRow>(
      `SELECT id, kind, source, family, bool_and(${MATCHES}), json_agg(at ORDER BY at DESC) FILTER (WHERE ${MATCHES})
       FROM ${this.schema}.series JOIN ${this.schema}.snapshot ON series = id GROUP BY id HAVING bool_or(${MATCHES})`,
      [name, kind === 'source'],
    );
    for (const [id, ofKind, source, family, isWhole, times] of all) {
      if (isWhole === 't') await this.removeSeries(session, id);
      else {
        const series = { kind: ofKind, source, family: Number(family) as Family };
        for (const at of JSON.parse(times) as number[]) await this.table.restore(session, series, at, null);
      }
    }
    for (const { name: ofKind } of this.snapshots.kinds)
      await this.undoLog.dropPartition(session, partitionOf(ofKind, name));
    if (kind === 'source') await this.undoLog.scrubSource(session, this.table, name);
    const sources = [...new Set(all.map(([, , source]) => source))];
    await this.journal.rewrite(session, ({ source }) => (sources.includes(source) ? RETRACTED : undefined));
    return sources;
  }

  /** Removes every period of a kind that lies inside a prefix, and says how many there were. */
  async forgetInside(session: Session, kind: SnapshotKind, prefix: Prefix, dryRun: boolean): Promise<number> {
    const inside = `${this.schema}.period WHERE prefix <<= $1::cidr
      AND series IN (SELECT id FROM ${this.schema}.series WHERE kind = $2)`;
    const count = await removeRows(session, inside, [prefix.text, kind.name], true);
    if (dryRun) return count;
    const all = await session.rows<[string, string]>(
      `UPDATE ${this.schema}.series SET revision = revision + 1 WHERE id IN (SELECT series FROM ${inside}) RETURNING id, source`,
      [prefix.text, kind.name],
    );
    for (const [id, source] of all) {
      const removed = await removePeriods(session, this.schema, `FROM ${inside} AND series = $3`, [
        prefix.text,
        kind.name,
        id,
      ]);
      await kind.onPrune?.(session, source, removed);
    }
    const isOutside = (text: string): boolean => !liesInside(text, prefix);
    await this.undoLog.scrub(session, this.table, (row) => {
      const [key, before, ...changes] = row;
      if (!before || before.entries.every(([text]) => isOutside(text))) return row;
      return [key, { ...before, entries: before.entries.filter(([text]) => isOutside(text)) }, ...changes];
    });
    const outside = (list: string): string => list && list.split(' ').filter(isOutside).join(' ');
    await this.journal.rewrite(session, (entry) => {
      const families = entry.families.map((one) => ({
        ...one,
        added: outside(one.added),
        retired: outside(one.retired),
      }));
      return JSON.stringify(families) === JSON.stringify(entry.families) ? undefined : { ...entry, families };
    });
    await this.journal.append(session, RETRACTED);
    return count;
  }

  private async removeSeries(session: Session, id: string): Promise<void> {
    for (const table of ['period', 'snapshot'])
      await session.run(`DELETE FROM ${this.schema}.${table} WHERE series = $1`, [id]);
    await session.run(`DELETE FROM ${this.schema}.series WHERE id = $1`, [id]);
  }
}

export function liesInside(text: string, outer: Prefix): boolean {
  const inner = parsePrefix(text);
  return inner.family === outer.family && inner.first >= outer.first && lastOf(inner) <= lastOf(outer);
}
