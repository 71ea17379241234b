import { readdirSync, readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { parse } from 'csv-parse/sync';
import { stringify } from 'csv-stringify/sync';
import iconv from 'iconv-lite';
import { ROOT } from '#test/environment';
import { workbook } from '#test/spreadsheets';

type Form = [name: string, save: (text: string) => string | Buffer, options?: object];

const FOLDER = `${ROOT}test/fixtures/formats/`;
const BINARY = /^(?:ct-tile|der|dnstap|mmdb|mrt|pcap)\//;
export const SAMPLES = readdirSync(FOLDER)
  .flatMap((format) => readdirSync(FOLDER + format).map((file) => `${format}/${file}`))
  .filter((path) => !BINARY.test(path));

const rowsOf = (text: string): string[][] => parse(text, { relax_column_count: true });
const recordsOf = (text: string) =>
  text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
const table = (options: object) => (text: string) => stringify(rowsOf(text), options);

const ANY_TEXT: Form[] = [
  ['gzip', (text) => gzipSync(text)],
  ['a byte-order mark', (text) => `\ufeff${text}`],
  [
    'UTF-16 from PowerShell',
    (text) => iconv.encode(text.replaceAll('\n', '\r\n'), 'utf-16le', { addBOM: true }),
  ],
  ['big-endian UTF-16 with no mark', (text) => iconv.encode(text, 'utf-16be')],
  ['Windows-1252', (text) => iconv.encode(text, 'windows-1252')],
  ['a code page that is named', (text) => iconv.encode(text, 'macintosh'), { encoding: 'macintosh' }],
  ['CRLF', (text) => text.replaceAll('\n', '\r\n')],
  ['blank lines at the end', (text) => `${text}\n \n\n`],
  ['a blank line at the start', (text) => `\n${text}`],
  ['spaces after each line', (text) => text.replaceAll('\n', '  \n')],
  ['terminal colours', (text) => text.replace(/\w+/g, '\x1b[1;32m$&\x1b[0m')],
];
const JSON_LINES: Form[] = [
  ['an array', (text) => JSON.stringify(recordsOf(text))],
  ['a pretty array', (text) => JSON.stringify(recordsOf(text), null, 2)],
  [
    'pretty objects',
    (text) =>
      recordsOf(text)
        .map((record) => JSON.stringify(record, null, 2))
        .join('\n'),
  ],
];
const JSON_DOCUMENT: Form[] = [
  ['one line', (text) => JSON.stringify(JSON.parse(text))],
  ['indented with tabs', (text) => JSON.stringify(JSON.parse(text), null, '\t')],
];
const CSV: Form[] = [
  ['semicolons', table({ delimiter: ';' })],
  ['tabs', table({ delimiter: '\t' })],
  ['every cell quoted', table({ quoted: true, quoted_empty: true })],
  ['spaces around cells', (text) => stringify(rowsOf(text).map((row) => row.map((cell) => ` ${cell} `)))],
  ['blank rows', (text) => stringify(rowsOf(text).flatMap((row) => [row, row.map(() => '')]))],
  ['a spreadsheet', (text) => workbook({ Data: rowsOf(text), Unused: [] })],
];
const WITH_HEADER: Form[] = [
  ['a title', (text) => `Export of March\n\n${text}`],
  ['a header in capitals', (text) => text.replace(/^[^#].*/m, (header) => header.toUpperCase())],
  [
    'a spreadsheet with a margin',
    (text) =>
      workbook({
        Data: [['Export'], [], ...rowsOf(text).map((row) => (row[0].startsWith('#') ? row : ['', ...row]))],
      }),
  ],
];
const ADDRESS_FIRST: Form[] = [
  ['the address first', (text) => stringify(rowsOf(text).map((row) => row.toReversed()))],
];

const FORMS: [RegExp, Form[]][] = [
  [/./, ANY_TEXT],
  [/\.(?:jsonl|ndjson)$|^spamhaus-json/, JSON_LINES],
  [/^(?!spamhaus-json).*\.json$/, JSON_DOCUMENT],
  [/\.csv$/, CSV],
  [/^(?!abuse-ch|host-ip\/pairs).*\.csv$/, WITH_HEADER],
  [/^host-ip\/pairs/, ADDRESS_FIRST],
];

/** A sample's text, and the same as people and their programs would save it. */
export function savedFormsOf(path: string) {
  const text = readFileSync(FOLDER + path, 'utf8');
  const forms = FORMS.flatMap(([pattern, some]) => (pattern.test(path) ? some : []));
  return { text, forms: forms.map(([name, save, options]) => ({ name, content: save(text), options })) };
}
