import { csvRows, toCsv } from '#api/csv';
import { CommandError, EXIT } from './exit.js';
import { counted, jsonLine, print, printable, reasonOf } from './messages.js';
import { type Cell, table } from './table.js';

export interface LayoutOptions {
  readonly json?: boolean;
  readonly csv?: boolean;
}

/** A way to print records. */
export interface Layout<T> {
  /** What can be printed of these records now. */
  add(records: readonly T[]): string;
  /** What had to wait for the last record. */
  end?(): string;
}

/** How one kind of record looks in each layout. */
export interface Views<T> {
  readonly csvColumns: readonly string[];
  csvRows(record: T): string[][];
  readonly tableHeadings: readonly string[];
  tableRows(record: T): Cell[][];
  /** Its line in a pipe, where fields are separated by tabs. */
  fields(record: T): string[];
}

/** JSON or CSV where asked for; otherwise a table on a terminal, and a line for each record in a pipe. */
export function layoutFor<T>({ json, csv }: LayoutOptions, views: Views<T>): Layout<T> {
  if (json) return { add: (records) => records.map(jsonLine).join('') };
  if (csv) return csvLayout(views);
  if (process.stdout.isTTY) return tableLayout(views);
  return {
    add: (records) => records.map((record) => `${views.fields(record).map(printable).join('\t')}\n`).join(''),
  };
}

/** Prints one answer as far as it goes. False means that the reader has gone. */
export async function printAll<T>(
  batches: AsyncIterable<readonly T[]>,
  layout: Layout<T>,
  noun: string,
): Promise<boolean> {
  let count = 0;
  try {
    for await (const records of batches) {
      if (!(await print(layout.add(records)))) return false;
      count += records.length;
    }
    return true;
  } catch (error) {
    if (count === 0) throw error;
    throw new CommandError(
      `the answer is incomplete after ${counted(count, noun)}: ${reasonOf(error)}`,
      EXIT.partial,
    );
  } finally {
    if (layout.end) await print(layout.end());
  }
}

function csvLayout<T>(views: Views<T>): Layout<T> {
  let isFirst = true;
  return {
    add(records) {
      const rows = records.flatMap((record) => views.csvRows(record)).map((row) => row.map(printable));
      const text = isFirst ? toCsv(views.csvColumns, rows, '\n') : csvRows(rows, '\n');
      isFirst = false;
      return text;
    },
  };
}

function tableLayout<T>(views: Views<T>): Layout<T> {
  const rows: Cell[][] = [];
  return {
    add(records) {
      for (const record of records) for (const row of views.tableRows(record)) rows.push(row);
      return '';
    },
    end: () => (rows.length > 0 ? table(views.tableHeadings, rows.splice(0)) : ''),
  };
}
