import { quote } from '#net';
import { Failure, invalidField } from '#runtime';
import { MAX_LINE_LENGTH } from './lines.js';
import { peek } from './peek.js';
import { type Sheet, sheetsOf } from './workbook.js';
import { Zip } from './zip.js';

const ZIP = '504b0304';
const OLD_OFFICE = 'd0cf11e0';
const CHUNK_LENGTH = 64 * 1024;
const MAX_NAMED = 20;
// An error such as #N/A is quoted too, or it would make its row a comment.
const NEEDS_QUOTES = /["\t\r\n]|^#[A-Z/\d]+[!?]?$/;

/** A spreadsheet as tab-separated text, and any other file as it is. */
export async function* spreadsheetAsText(
  content: AsyncGenerator<Buffer>,
  sheet: string,
): AsyncGenerator<Buffer> {
  try {
    const { head, chunks } = await peek(content, ZIP.length / 2);
    const magic = head.toString('hex');
    if (magic === OLD_OFFICE) {
      throw new Failure(
        'invalid',
        'the file is an old .xls or has a password: save it as plain .xlsx or CSV',
      );
    }
    if (magic === ZIP) yield* textOf(await choose(await sheetsOf(await Zip.open(chunks)), sheet));
    else if (sheet === '') yield* chunks;
    else throw invalidField('sheet', 'applies only to an .xlsx spreadsheet');
  } finally {
    await content.return(undefined);
  }
}

async function choose(sheets: readonly Sheet[], name: string): Promise<Sheet> {
  if (name !== '') {
    const named = sheets.find((sheet) => sheet.name.toLowerCase() === name.toLowerCase());
    if (!named) throw invalidField('sheet', `${quote(name)} is not among ${namesOf(sheets)}`);
    return named;
  }
  const filled: Sheet[] = [];
  for (const sheet of sheets) {
    const rows = sheet.rows();
    if (!(await rows.next()).done) filled.push(sheet);
    await rows.return(undefined);
  }
  if (filled.length === 1) return filled[0]!;
  if (filled.length === 0) throw new Failure('invalid', 'the spreadsheet is empty');
  throw new Failure(
    'invalid',
    `the spreadsheet has ${filled.length} sheets with data (${namesOf(filled)}): import each with --sheet NAME`,
  );
}

function namesOf(sheets: readonly Sheet[]): string {
  const names = sheets.slice(0, MAX_NAMED).map(({ name }) => quote(name));
  return names.join(', ') + (sheets.length > MAX_NAMED ? ', …' : '');
}

/** Empty rows are kept, so that line numbers are row numbers. The byte-order mark keeps `--encoding` from applying. */
async function* textOf(sheet: Sheet): AsyncGenerator<Buffer> {
  let text = '\ufeff';
  let last = 0;
  let width = 0;
  for await (const { number, cells } of sheet.rows()) {
    // Many cells can share one long text, so a small file can have a huge row.
    if (cells.reduce((length, cell = '') => length + cell.length, 0) > MAX_LINE_LENGTH) {
      throw new Failure('invalid', `row ${number} is longer than ${MAX_LINE_LENGTH} characters`);
    }
    width = Math.max(width, cells.length);
    const row = Array.from({ length: width }, (_, at) => quoted(cells[at] ?? ''));
    text += `${'\n'.repeat(number - last - 1)}${row.join('\t')}\n`;
    last = number;
    if (text.length < CHUNK_LENGTH) continue;
    yield Buffer.from(text);
    text = '';
  }
  yield Buffer.from(text);
}

function quoted(cell: string): string {
  return NEEDS_QUOTES.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell;
}
