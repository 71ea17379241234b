import { problem, readFile, refusal } from '#test/imports';
import { workbook, workbookParts, zip } from '#test/spreadsheets';
import { MAX_TEXTS_BYTES } from './workbook.js';

const HOSTS = [
  ['host', 'ip', 'first seen', 'count'],
  ['a.example.com', '192.0.2.1', new Date('2024-03-04T13:04:05Z'), 7],
];
const asCsv = (time: string) => readFile(`host,ip,first seen,count\na.example.com,192.0.2.1,${time},7\n`);

function edited(path: string, from: string | RegExp, to: string) {
  const parts = workbookParts({ Hosts: HOSTS });
  expect(parts[path]).toMatch(from);
  return zip({ ...parts, [path]: parts[path].replace(from, to) });
}

it.each([
  ['dates and numbers', () => workbook({ Hosts: HOSTS })],
  [
    'a date format of its own',
    () =>
      edited(
        'xl/styles.xml',
        '<cellXfs>',
        '<numFmts><numFmt numFmtId="22" formatCode="[$-409]d/m/yy"/></numFmts><cellXfs>',
      ),
  ],
  ['text in runs', () => edited('xl/texts.xml', '<t>a.ex', '<rPh><t>x</t></rPh><r><t>a_x002E_</t></r><t>ex')],
  [
    'text within a cell',
    () => edited('xl/sheet0.xml', 't="s"><v>0</v>', 't="inlineStr"><is><t>host</t></is>'),
  ],
  ['prefixed elements', () => edited('xl/sheet0.xml', /<(\/?)/g, '<$1x:')],
  ['cells that do not say where they are', () => edited('xl/sheet0.xml', / r="\w+"/g, '')],
])('reads %s', async (_, save) => {
  expect(await readFile(save())).toEqual(await asCsv('2024-03-04T13:04:05Z'));
});

it('counts days from 1904 where the workbook does', async () => {
  const book = edited('xl/workbook.xml', '<workbookPr', '<workbookPr date1904="1"');
  expect(await readFile(book)).toEqual(await asCsv('2028-03-05T13:04:05Z'));
});

it("reports a formula's error at its row", async () => {
  const file = await readFile(workbook({ Hosts: [...HOSTS, [], ['#N/A', '192.0.2.2']] }));
  expect(file).toMatchObject({ accepted: 1, problems: [problem(4, /#N\/A/)] });
});

it('reads one of several sheets only by name', async () => {
  const book = workbook({ Old: [['b.example.com']], Blank: [], New: HOSTS });
  await expect(readFile(book)).rejects.toMatchObject(refusal(/2 sheets with data \("Old", "New"\).*--sheet/));
  await expect(readFile(book, { sheet: 'Other' })).rejects.toMatchObject(refusal(/not among "Old"/));
  await expect(readFile('b.example.com', { sheet: 'Old' })).rejects.toMatchObject(refusal(/only to an/));
  expect((await readFile(book, { sheet: 'old' })).names).toEqual(['b.example.com']);
});

const declaring = (size: number) => zip(workbookParts({ Hosts: HOSTS }), { 'xl/texts.xml': size });

it.each([
  ['another zip archive', () => zip({ 'hosts.csv': 'a.example.com' }), /unpack or convert/],
  ['an old .xls', () => Buffer.from('d0cf11e0a1b11ae1', 'hex'), /save it as plain .xlsx/],
  ['half a file', () => workbook({ Hosts: HOSTS }).subarray(0, 500), /cannot be read/],
  ['no values', () => workbook({ Hosts: [] }), /is empty/],
  ['too many texts', () => declaring(MAX_TEXTS_BYTES + 1), /unpacks to more than 134217728/],
  ['a part that is larger than it says', () => declaring(10), /too many bytes/],
  ['a missing text', () => edited('xl/sheet0.xml', '<v>0<', '<v>99<'), /text that is missing/],
  ['a cell far to the right', () => edited('xl/sheet0.xml', 'D2', 'ZZZZZZ2'), /more than 16384 columns/],
])('refuses %s', async (_, save, message) => {
  await expect(readFile(save())).rejects.toMatchObject(refusal(message));
});
