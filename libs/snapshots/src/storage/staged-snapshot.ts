import type { SnapshotOutcome } from '#contracts/snapshot/v1/snapshot';
import type { Cell, Session, Written } from '#storage';
import type { FamilyChange, JournalEntry } from '../changes.js';
import type { Entry, SnapshotHeader, SnapshotKind } from '../snapshot.js';
import { SeriesUpdate } from './series-update.js';

/** An uploaded snapshot, held in a temporary table until it is applied or the transaction ends. */
export class StagedSnapshot {
  private constructor(
    private readonly session: Session,
    private readonly schema: string,
  ) {}

  static async from(
    session: Session,
    schema: string,
    batches: AsyncIterable<readonly Entry[]>,
  ): Promise<StagedSnapshot> {
    // Every join here is of whole tables, which have no statistics yet: a nested loop could take hours.
    await session.run(`
      SET LOCAL enable_nestloop = off;
      SET LOCAL jit = off;
      SET LOCAL work_mem = '64MB';
      CREATE TEMPORARY TABLE staged (prefix cidr NOT NULL, value text COLLATE "C") ON COMMIT DROP`);
    await session.copyBatches('pg_temp.staged (prefix, value)', rowBatches(batches));
    return new StagedSnapshot(session, schema);
  }

  /** Writes the snapshot into history. The caller must hold the write lock. */
  async apply(
    kind: SnapshotKind,
    { source, at, families }: SnapshotHeader,
  ): Promise<Written<JournalEntry, SnapshotOutcome>> {
    const result = { entries: 0, added: 0, retired: 0 };
    const changes: FamilyChange[] = [];
    for (const family of families) {
      const update = await SeriesUpdate.at(
        this.session,
        this.schema,
        { kind: kind.name, source, family },
        at,
      );
      const { outcome, change } = await update.applyStaged();
      result.entries += outcome.entries;
      result.added += outcome.added;
      result.retired += outcome.retired;
      changes.push(change);
    }
    return { entry: { source, at, families: changes }, result };
  }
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
