import { posix } from 'node:path';
import { Failure } from '#runtime';
import { type CellContext, isDateFormat, richText, valueOf } from './sheet-cells.js';
import { elementsIn, type XmlElement } from './xml-records.js';
import type { Zip } from './zip.js';

const MIB = 1024 * 1024;
const MAX_SHEET_BYTES = 2048 * MIB;
/** These are held in memory: the texts that cells share, and the parts that describe the workbook. */
export const MAX_TEXTS_BYTES = 128 * MIB;
const MAX_INDEX_BYTES = 16 * MIB;
const MAX_ROWS = 1_048_576;
const MAX_COLUMNS = 16_384;
const WORKBOOK = 'xl/workbook.xml';

export interface Sheet {
  readonly name: string;
  /** Its rows that have a value. Each has its number, from 1, and its cells up to the last value. */
  rows(): AsyncGenerator<{ number: number; cells: (string | undefined)[] }>;
}

/** The worksheets of an Office Open XML workbook, hidden ones included. */
export async function sheetsOf(zip: Zip): Promise<Sheet[]> {
  if (!zip.has(WORKBOOK)) {
    throw new Failure('invalid', 'the file is a zip archive, not an .xlsx spreadsheet: unpack or convert it');
  }
  const book = await Array.fromAsync(elementsOf(zip, WORKBOOK, ['workbookPr', 'sheet']));
  const links = await Array.fromAsync(elementsOf(zip, 'xl/_rels/workbook.xml.rels', ['Relationship']));
  const linked = (type: string): { id?: string; path: string }[] =>
    links
      .filter(({ attributes }) => attributes.Type?.endsWith(`/${type}`))
      .map(({ attributes: { Id, Target = '' } }) => ({
        id: Id,
        path: posix.resolve('/xl', Target).slice(1),
      }));

  const [shared] = linked('sharedStrings');
  const [styles] = linked('styles');
  const context: CellContext = {
    texts: shared
      ? await Array.fromAsync(elementsOf(zip, shared.path, ['si'], MAX_TEXTS_BYTES), richText)
      : [],
    dateStyles: styles ? await dateStylesIn(zip, styles.path) : [],
    from1904: book.some(({ attributes }) => /^(?:1|true)$/.test(attributes.date1904 ?? '')),
  };
  const paths = new Map(linked('worksheet').map(({ id, path }) => [id, path]));
  return book.flatMap(({ attributes }) => {
    const id = Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1];
    const path = id && paths.get(id);
    return path ? { name: attributes.name ?? '', rows: () => rowsOf(zip, path, context) } : [];
  });
}

async function dateStylesIn(zip: Zip, path: string): Promise<boolean[]> {
  const lists = await Array.fromAsync(elementsOf(zip, path, ['numFmts', 'cellXfs']));
  const items = (name: string): XmlElement['attributes'][] =>
    lists.find((list) => list.name === name)?.children.map(({ attributes }) => attributes) ?? [];
  const codes = new Map(items('numFmts').map(({ numFmtId, formatCode }) => [numFmtId, formatCode]));
  return items('cellXfs').map(({ numFmtId }) => isDateFormat(Number(numFmtId), codes.get(numFmtId)));
}

async function* rowsOf(zip: Zip, path: string, context: CellContext): ReturnType<Sheet['rows']> {
  let number = 0;
  for await (const row of elementsOf(zip, path, ['row'], MAX_SHEET_BYTES)) {
    const previous = number;
    number = Number(row.attributes.r ?? number + 1);
    if (!(number > previous && number <= MAX_ROWS))
      throw unreadable(`the row after ${previous} is misplaced`);
    const cells: (string | undefined)[] = [];
    let column = 0;
    for (const cell of row.children) {
      column = columnOf(cell.attributes.r) || column + 1;
      if (column > MAX_COLUMNS) throw unreadable(`row ${number} has more than ${MAX_COLUMNS} columns`);
      const value = valueOf(cell, context);
      if (value === undefined) throw unreadable(`row ${number} refers to a text that is missing`);
      if (value !== '') cells[column - 1] = value;
    }
    if (cells.length > 0) yield { number, cells };
  }
}

/** 28 for `AB7`, and 0 for none. */
function columnOf(reference = ''): number {
  let column = 0;
  for (const letter of /^[A-Z]*/.exec(reference)![0]) column = column * 26 + letter.charCodeAt(0) - 64;
  return column;
}

async function* elementsOf(
  zip: Zip,
  path: string,
  names: readonly string[],
  most = MAX_INDEX_BYTES,
): AsyncGenerator<XmlElement> {
  for await (const elements of elementsIn(zip.text(path, most), names, unreadable)) yield* elements;
}

function unreadable(reason: string): Failure {
  return new Failure('invalid', `the spreadsheet cannot be read: ${reason}`);
}
