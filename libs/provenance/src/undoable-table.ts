import type { Session } from '#storage';

/** What `apply` gives for a change that owes nothing to the value before it, where the log does not hold the result. */
export const OVERWRITTEN = Symbol('overwritten');

/** What a change is replayed with. */
export interface Replay<Shared = unknown> {
  /** What the write recorded once for all its rows. */
  readonly shared: Shared;
  /** The imports that have been undone, or are being undone. */
  readonly undone: ReadonlySet<string>;
}

/** A row's new value, where null removes it. `exists` says whether the row is stored now. */
export interface RowUpdate<Value> {
  readonly key: string;
  readonly exists: boolean;
  readonly value: Value | null;
}

/**
 * Rows whose writes can be undone. Each has a key and a value, and every write to one is a change that `apply` can make
 * again. Values and changes are stored as JSON. A partition is a set of rows that shares no key with another, such as
 * one feed's; undoing a write reads only the log of its partition.
 */
export interface UndoableTable<Value = unknown, Change = unknown, Shared = unknown> {
  /** It is stored in the log, and so never changes. */
  readonly name: string;
  /** A pure function. Null is a row that does not exist. */
  apply(value: Value | null, change: Change, replay: Replay<Shared>): Value | null | typeof OVERWRITTEN;
  /** Which of these rows are stored. */
  existing(session: Session, partition: string, keys: readonly string[]): Promise<ReadonlySet<string>>;
  write(session: Session, partition: string, updates: readonly RowUpdate<Value>[]): Promise<void>;
}

/** One row in the log: its key, its value before a write, and that write's changes to it. */
export type LoggedRow<Value = unknown, Change = unknown> = [
  key: string,
  before: Value | null,
  ...changes: Change[],
];

/** The content of one entry in the log. */
export interface LogEntry<Value = unknown, Change = unknown> {
  readonly shared: unknown;
  readonly rows: LoggedRow<Value, Change>[];
}

/**
 * Works out what some rows would hold without the entries that are being undone. Give it those entries and every later
 * one of their partition, oldest first. It corrects the later ones' `before` values, so that they can be undone next.
 */
export class Rewind {
  /** `exists` is whether the row exists in the history that really happened. */
  private readonly tracked = new Map<string, { value: unknown; exists: boolean }>();

  constructor(
    private readonly table: UndoableTable,
    private readonly undone: ReadonlySet<string>,
  ) {}

  /** Takes an entry that is being undone. */
  skip({ shared, rows }: LogEntry): void {
    for (const row of rows) {
      const [key, before] = row;
      const { value } = this.stateBefore(row) ?? { value: before };
      this.tracked.set(key, { value, exists: this.applyAll(before, row, shared) !== null });
    }
  }

  /** Takes an entry that stays. Returns whether it was corrected. */
  replay({ shared, rows }: LogEntry): boolean {
    let corrected = false;
    for (const row of rows) {
      const state = this.stateBefore(row);
      if (!state) continue;
      state.exists = this.applyAll(row[1], row, shared) !== null;
      row[1] = state.value;
      corrected = true;
      state.value = this.applyAll(state.value, row, shared);
      if (state.value === OVERWRITTEN) this.tracked.delete(row[0]);
    }
    return corrected;
  }

  get keys(): string[] {
    return [...this.tracked.keys()];
  }

  /** What to write. A row that has been pruned or forgotten since is not brought back. */
  updates(keys: readonly string[], existing: ReadonlySet<string>): RowUpdate<unknown>[] {
    return keys.flatMap((key) => {
      const { value, exists: shouldExist } = this.tracked.get(key)!;
      const exists = existing.has(key);
      return exists || (!shouldExist && value !== null) ? [{ key, exists, value }] : [];
    });
  }

  private stateBefore([key, before]: LoggedRow): { value: unknown; exists: boolean } | undefined {
    const state = this.tracked.get(key);
    if (!state?.exists || before !== null) return state;
    // The row was pruned or forgotten in between, so nothing of the earlier writes is left to undo.
    this.tracked.delete(key);
    return undefined;
  }

  private applyAll(start: unknown, [, , ...changes]: LoggedRow, shared: unknown): unknown {
    const replay = { shared, undone: this.undone };
    return changes.reduce((value, change) => this.table.apply(value, change, replay), start);
  }
}
