import type { Session } from '#storage';
import type { LoggedRow, RowUpdate, UndoableTable } from './undoable-table.js';

/** SQL types by column. Integers are read as numbers, `bool` and JSON as such, and the rest as text. */
export type ColumnTypes<Row> = { readonly [Column in keyof Row]-?: string };

export interface RowTableOptions<Key, Value, Change> {
  /** With its schema. */
  readonly name: string;
  /** The columns that identify a row. An index must begin with the first. */
  readonly key: ColumnTypes<Key>;
  readonly columns: ColumnTypes<Value>;
  /** Key columns beside the first whose values are given to the planner, so that it can narrow its search. */
  readonly narrowedBy?: readonly (keyof Key)[];
  readonly apply: (value: Value | null, change: Change) => Value | null;
}

/** What merging some changes did. */
export interface Merged<Key, Value, Change> {
  readonly logged: LoggedRow<Value, Change>[];
  /** The rows that were added, changed or removed. */
  readonly changed: { readonly key: Key; readonly isNew: boolean }[];
}

const PARSERS: Record<string, (text: string) => unknown> = {
  int2: Number,
  int4: Number,
  int8: Number,
  bool: (text) => text === 't',
  json: JSON.parse,
  jsonb: JSON.parse,
};

/**
 * An ordinary SQL table whose merges can be undone. Its rule for merging is written once, as `apply`, and serves both
 * to store a change and to replay it. The caller must hold a lock that keeps other writers from these rows.
 */
export class RowTable<Key extends object, Value extends object, Change = Value> implements UndoableTable<
  Value,
  Change
> {
  readonly name: string;
  readonly apply: RowTableOptions<Key, Value, Change>['apply'];
  private readonly keyColumns: [name: string, type: string][];
  private readonly valueColumns: [name: string, type: string][];
  /** The rows whose keys are in the parameters, as a FROM item and a condition on the table, which is `stored`. */
  private readonly asked: string;
  private readonly matching: string;

  constructor({ name, key, columns, narrowedBy = [], apply }: RowTableOptions<Key, Value, Change>) {
    this.name = name;
    this.apply = apply;
    this.keyColumns = Object.entries(key);
    this.valueColumns = Object.entries(columns);
    const names = this.keyColumns.map(([column]) => column);
    const arrays = this.keyColumns.map(([, type], index) => `$${index + 1}::${type}[]`);
    this.asked = `unnest(${arrays.join()}) WITH ORDINALITY AS asked (${names.join()}, place)`;
    this.matching = [
      ...names.map((column) => `stored.${column} = asked.${column}`),
      ...[names[0]!, ...narrowedBy.map(String)].map(
        (column) => `stored.${column} = ANY (${arrays[names.indexOf(column)]})`,
      ),
    ].join(' AND ');
  }

  /** Applies changes in order, and stores the rows that then differ. */
  async merge(
    session: Session,
    changes: Iterable<readonly [Key, Change]>,
  ): Promise<Merged<Key, Value, Change>> {
    const byKey = Map.groupBy(changes, ([key]) => this.textOf(key));
    const stored = await this.read(session, [...byKey.keys()]);
    const merged: Merged<Key, Value, Change> = { logged: [], changed: [] };
    const updates: RowUpdate<Value>[] = [];
    for (const [text, own] of byKey) {
      const before = stored.get(text) ?? null;
      const value = own.reduce<Value | null>((known, [, change]) => this.apply(known, change), before);
      merged.logged.push([text, before, ...own.map(([, change]) => change)]);
      if (this.areEqual(before, value)) continue;
      merged.changed.push({ key: own[0]![0], isNew: before === null });
      updates.push({ key: text, exists: before !== null, value });
    }
    await this.write(session, '', updates);
    return merged;
  }

  /** The key that a row has in the log. */
  keyOf(text: string): Key {
    const cells = JSON.parse(text) as unknown[];
    return Object.fromEntries(this.keyColumns.map(([column], index) => [column, cells[index]])) as Key;
  }

  async existing(session: Session, _: string, keys: readonly string[]): Promise<ReadonlySet<string>> {
    return new Set((await this.read(session, keys)).keys());
  }

  async write(session: Session, _: string, updates: readonly RowUpdate<Value>[]): Promise<void> {
    const old = updates.filter(({ exists }) => exists).map(({ key }) => key);
    if (old.length > 0) {
      await session.run(
        `DELETE FROM ${this.name} AS stored USING ${this.asked} WHERE ${this.matching}`,
        this.keyArrays(old),
      );
    }
    const rows = updates.flatMap(({ key, value }) =>
      value ? [[...(JSON.parse(key) as string[]), ...this.cellsOf(value)]] : [],
    );
    if (rows.length === 0) return;
    const columns = [...this.keyColumns, ...this.valueColumns].map(([column]) => column);
    await session.copyBatches(`${this.name} (${columns.join()})`, [rows]);
  }

  private async read(session: Session, keys: readonly string[]): Promise<Map<string, Value>> {
    if (keys.length === 0) return new Map();
    const columns = this.valueColumns.map(([column]) => `stored.${column}`);
    const rows = await session.rows(
      `SELECT asked.place, ${columns.join()} FROM ${this.name} AS stored, ${this.asked} WHERE ${this.matching}`,
      this.keyArrays(keys),
    );
    return new Map(rows.map(([place, ...cells]) => [keys[Number(place) - 1]!, this.valueOf(cells)]));
  }

  private textOf(key: Key): string {
    return JSON.stringify(this.keyColumns.map(([column]) => key[column as keyof Key]));
  }

  private keyArrays(keys: readonly string[]): unknown[][] {
    const rows = keys.map((text) => JSON.parse(text) as unknown[]);
    return this.keyColumns.map((_, index) => rows.map((row) => row[index]));
  }

  private valueOf(cells: readonly (string | null)[]): Value {
    const entries = this.valueColumns.map(([column, type], index) => {
      const cell = cells[index] ?? null;
      return [column, cell === null || !PARSERS[type] ? cell : PARSERS[type](cell)];
    });
    return Object.fromEntries(entries) as Value;
  }

  private cellsOf(value: Value): (string | null)[] {
    return this.valueColumns.map(([column, type]) => {
      const cell = value[column as keyof Value] ?? null;
      return cell === null ? null : type.startsWith('json') ? JSON.stringify(cell) : String(cell);
    });
  }

  private areEqual(a: Value | null, b: Value | null): boolean {
    if (a === null || b === null) return a === b;
    const cells = this.cellsOf(b);
    return this.cellsOf(a).every((cell, index) => cell === cells[index]);
  }
}
