// CSV as the gateway, the command line and the console write it. It imports nothing, so that a browser can load it.

/** A list becomes one cell, with semicolons between its items. */
export type Cell = string | readonly string[];

// Apostrophes count too, so that a reader can always tell a protected cell from one that only looks protected.
const FORMULA = /^(?:'*|\s*)[=+\-@\t\r＝＋－＠]/;
// A telephone number or a negative number can do no harm, and programs read those cells.
const NUMBER = /^[+-][\d\s+().\-/]*$/;

/** A header and its rows. The header is written as it is, since its names are the program's and not stored text. */
export function toCsv(
  header: readonly string[],
  rows: readonly (readonly Cell[])[],
  lineEnd = '\r\n',
): string {
  return header.map(quoteIfNeeded).join(',') + lineEnd + csvRows(rows, lineEnd);
}

/** Rows with no header. Text that a spreadsheet would run as a formula gets an apostrophe in front. */
export function csvRows(rows: readonly (readonly Cell[])[], lineEnd: string): string {
  return rows.map((row) => row.map(writeCell).join(',') + lineEnd).join('');
}

function writeCell(cell: Cell): string {
  if (typeof cell === 'string') return quoteIfNeeded(escapeFormula(cell));
  // Some spreadsheets start a new cell at a semicolon, so what follows each one is protected too.
  const items = cell.join(';').split(';').map(escapeFormula);
  return items.length > 1 ? quote(items.join(';')) : quoteIfNeeded(items[0]!);
}

function escapeFormula(text: string): string {
  return FORMULA.test(text) && !NUMBER.test(text) ? `'${text}` : text;
}

function quoteIfNeeded(text: string): string {
  return /[",\r\n]/.test(text) ? quote(text) : text;
}

function quote(text: string): string {
  return `"${text.replaceAll('"', '""')}"`;
}
