import { type Input, wholeText } from './input.js';
import { commentIn, MAX_LINE_LENGTH } from './lines.js';
import { DELIMITERS, readRows, splitRow } from './rows.js';
import type { Sample } from './sample.js';

const MAX_TITLE_LINES = 50;

/** What a format looks for in a CSV header. */
export interface Columns<Name extends string> {
  /** The possible headings of each column, best first, in lower case with only letters and digits. */
  readonly headings: Readonly<Record<Name, readonly string[]>>;
  /** Whether a row is the header, given the known columns that it has and its number of non-empty cells. */
  readonly isHeader: (found: ReadonlySet<Name>, filledCells: number) => boolean;
  /** Whether a line is a record. The search for a header stops at the first one. */
  readonly isRecord: (line: string) => boolean;
}

export interface Header<Name extends string> {
  readonly line: number;
  readonly delimiter: string;
  readonly cells: readonly string[];
  readonly positions: ReadonlyMap<Name, number>;
}

const MAX_TABLE_LENGTH = 32 * 1024 * 1024;

/** Finds the header, which may stand below a title or be written as a comment. */
export function findHeader<Name extends string>(
  sample: Sample,
  columns: Columns<Name>,
): Header<Name> | undefined {
  let commented: Header<Name> | undefined;
  for (const [index, raw] of sample.rawLines.slice(0, MAX_TITLE_LINES).entries()) {
    const isComment = commentIn(raw.trim()) !== undefined;
    if (!isComment && columns.isRecord(raw.trim())) break;
    for (const delimiter of DELIMITERS) {
      const cells = splitRow(raw, delimiter);
      if (typeof cells === 'string') continue;
      const positions = positionsIn(cells, columns);
      const filled = cells.filter(Boolean).length;
      // A heading is one cell: with its punctuation ignored, `host,name` would pass for `hostname`.
      const split = [...positions.values()].every((at) => !/[,;|\t]/.test(cells[at]!));
      if (!split || !columns.isHeader(new Set(positions.keys()), filled)) continue;
      const header = { line: index + 1, delimiter, cells, positions };
      if (!isComment || raw.startsWith(delimiter)) return header;
      commented ??= header;
    }
  }
  return commented;
}

/** Reads every row below the header as a record. A column that the file lacks reads as empty. */
export function readTable<Name extends string>(
  input: Input,
  header: Header<Name>,
  read: (cell: (column: Name) => string) => void,
): Promise<void> {
  return readRows(input, { delimiter: header.delimiter, after: header.line }, (cells) => {
    // Files that were joined repeat their header.
    if (cells.every((cell, at) => cell === header.cells[at])) return;
    read((column) => {
      const at = header.positions.get(column);
      return at === undefined ? '' : (cells[at] ?? '');
    });
  });
}

function positionsIn<Name extends string>(cells: string[], { headings }: Columns<Name>): Map<Name, number> {
  const folded = cells.map((cell) => cell.toLowerCase().replace(/[^\p{L}\d]/gu, ''));
  const positions = new Map<Name, number>();
  for (const name of Object.keys(headings) as Name[]) {
    const heading = headings[name].find((spelling) => folded.includes(spelling));
    if (heading !== undefined) positions.set(name, folded.indexOf(heading));
  }
  return positions;
}

/**
 * Reads every row below the header as a record. Unlike in `readRows`, a cell keeps its line endings and may have any
 * number of lines.
 */
export async function readExactRows(
  input: Input,
  { line: after, delimiter }: Header<string>,
  read: (cells: string[]) => void,
): Promise<void> {
  const lines = (await wholeText(input, MAX_TABLE_LENGTH)).split(/(?<=\n|\r(?!\n))/);
  for (let first = after; first < lines.length; first++) {
    let last = first;
    let row = lines[first]!;
    let cells = splitRow(row, delimiter);
    while (cells === 'open' && row.length < MAX_LINE_LENGTH) {
      const line = lines[++last];
      if (line === undefined)
        throw input.truncated('the file is truncated: it ends within quotation marks', first + 1);
      row += line;
      if (line.replaceAll('""', '').includes('"')) cells = splitRow(row, delimiter);
    }
    if (typeof cells !== 'string') {
      if (cells.some(Boolean)) input.record(first + 1, read, cells);
      first = last;
    } else {
      const fault =
        cells === 'open'
          ? `is longer than ${MAX_LINE_LENGTH} characters`
          : 'has a quotation mark that does not enclose a cell';
      input.record(first + 1, (reason) => input.skip(reason), `the row ${fault}`);
    }
  }
}
