import { posix } from 'node:path';
import { formatDateOrTime } from '#net';
import { Failure } from '#runtime';
import { elementsIn, textUnder, type XmlElement } from './xml-records.js';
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

/** The data that all the cells of a workbook share. */
export interface CellContext {
  readonly texts: readonly string[];
  /** For each style, whether it shows a number as a date. */
  readonly dateStyles: readonly boolean[];
  /** Set where days count from 1904, as on old Macs. */
  readonly from1904: boolean;
}

const DAY = 86_400;
const UNIX_EPOCH = { from1900: 25_569, from1904: 24_107 };
const LAST_DAY = 2_958_465;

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
  maxBytes = MAX_INDEX_BYTES,
): AsyncGenerator<XmlElement> {
  for await (const elements of elementsIn(zip.text(path, maxBytes), names, unreadable)) yield* elements;
}

function unreadable(reason: string): Failure {
  return new Failure('invalid', `the spreadsheet cannot be read: ${reason}`);
}

/** A cell as text, with a date in ISO 8601. Undefined if it refers to a text that the workbook lacks. */
function valueOf(cell: XmlElement, { texts, dateStyles, from1904 }: CellContext): string | undefined {
  const { t: type = 'n', s: style = 0 } = cell.attributes;
  if (type === 'inlineStr') return cell.children.map(richText).join('');
  const value = textUnder(cell, 'v');
  if (value === '') return '';
  if (type === 's') return texts[Number(value)];
  if (type === 'b') return String(value === '1');
  const days = Number(value);
  if (type !== 'n' || !Number.isFinite(days)) return unescaped(value);
  if (!dateStyles[Number(style)] || days < 1 || days > LAST_DAY) return String(days);
  const seconds = Math.round((days - UNIX_EPOCH[from1904 ? 'from1904' : 'from1900']) * DAY);
  return formatDateOrTime(seconds);
}

/** A cell's text, which may be split into runs with different fonts. Its phonetic guide is left out. */
function richText({ children }: XmlElement): string {
  const runs = children.flatMap((child) => (child.name === 'r' ? child.children : child));
  return unescaped(runs.map(({ name, text }) => (name === 't' ? text : '')).join(''));
}

/** A custom number format has a code. The built-in ones, including the East Asian ones, are known by their IDs. */
function isDateFormat(id: number, code: string | undefined): boolean {
  if (code !== undefined) return /[dy]/i.test(code.replace(/"[^"]*"|\[[^[\]]*\]|\\./g, ''));
  return (id >= 14 && id <= 17) || id === 22 || (id >= 27 && id <= 31) || id === 36 || (id >= 50 && id <= 58);
}

function unescaped(text: string): string {
  return text.replace(/_x([\da-f]{4})_/gi, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
}
