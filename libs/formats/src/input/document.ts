import { Failure } from '#runtime';
import type { Input } from './input.js';
import { DOS_END_OF_FILE, MAX_LINE_LENGTH } from './lines.js';
import { splitRow } from './rows.js';
import type { Header } from './table.js';

const MAX_TABLE_LENGTH = 32 * 1024 * 1024;

/** The whole of a file that is not read piece by piece. */
export async function wholeText(input: Input, most: number): Promise<string> {
  let whole = '';
  for await (const text of input.text()) {
    whole += text;
    if (whole.length > most) throw new Failure('invalid', `the file is longer than ${most} characters`);
  }
  return whole.endsWith(DOS_END_OF_FILE) ? whole.slice(0, -1) : whole;
}

/** Every row below the header as a record. Unlike `readRows`, cells keep their line endings, however many. */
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
        throw input.brokenOff('the file is truncated: it ends within quotation marks', first + 1);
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
