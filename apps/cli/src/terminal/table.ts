import { createRequire } from 'node:module';
import { formatTime } from '#net';
import { paint, type Tone } from './colour.js';
import { formatCount, printable } from './messages.js';

export type Cell = string | { readonly text: string; readonly tone: Tone | undefined };

/** Rows in aligned columns. Nothing is cut to fit, and a column with no values is left out. */
export function table(headings: readonly string[], rows: readonly (readonly Cell[])[]): string {
  const columns = [...headings.keys()].filter((column) => rows.some((row) => textOf(row[column])));
  const widths = columns.map((column) =>
    rows.reduce((width, row) => Math.max(width, widthOf(textOf(row[column]))), headings[column]!.length),
  );
  const align = (row: readonly Cell[]): string =>
    columns
      .map((column, index) => padded(row[column], widths[index]!))
      .join('  ')
      .trimEnd();
  return [paint(align(headings), 'heading'), ...rows.map(align)].map((line) => `${line}\n`).join('');
}

/** Empty where there is no time. */
export function timeCell(seconds: number | null | undefined): string {
  return seconds ? formatTime(seconds) : '';
}

function padded(cell: Cell | undefined, width: number): string {
  const text = textOf(cell);
  return paint(text, typeof cell === 'object' ? cell.tone : undefined) + ' '.repeat(width - widthOf(text));
}

let stringWidth: ((text: string) => number) | undefined;

/** The columns that text takes on a terminal. The library is slow to load, so plain ASCII does without it. */
function widthOf(text: string): number {
  if (/^[ -~]*$/.test(text)) return text.length;
  stringWidth ??= (createRequire(import.meta.url)('string-width') as typeof import('string-width')).default;
  return stringWidth(text);
}

function textOf(cell: Cell = ''): string {
  return printable(typeof cell === 'string' ? cell : cell.text);
}

/** How many of each kind were removed, or would be. */
export function removalTable(counts: Readonly<Record<string, number>>, dryRun: boolean): string {
  const rows = Object.entries(counts).map(([kind, count]) => [kind.replaceAll('_', ' '), formatCount(count)]);
  return table(['KIND', dryRun ? 'WOULD BE REMOVED' : 'REMOVED'], rows);
}
