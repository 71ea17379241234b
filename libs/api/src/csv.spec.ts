import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { csvRows, toCsv } from './csv.js';

it.each(['=1+1', '+cmd|a', '-a.example', '@SUM(A1)', '\t=1', '\r=1', '＝1', ' =1+1', "'=1", "''-a"])(
  'puts an apostrophe before %j',
  (text) => expect(parse(csvRows([[text]], '\n'))).toEqual([[`'${text}`]]),
);

it.each(['-5', '-0.25', '+47 000 00 000', '+1 (555) 010-0000', 'a=1', "'quoted'", 'v=spf1; -all'])(
  'leaves %j as it is',
  (text) => expect(csvRows([[text]], '\n')).toBe(`${text}\n`),
);

it('protects what follows each semicolon of a list', () => {
  expect(csvRows([[['a', '=1', 'b; @c', '-5'], ['=1'], []]], '\r\n')).toBe(`"a;'=1;b;' @c;-5",'=1,\r\n`);
});

it('writes a header as it is, although a repository’s property starts with a minus sign', () => {
  expect(toCsv(['-first-member-type', 'a,b'], [['x', '']])).toBe('-first-member-type,"a,b"\r\nx,\r\n');
});

it('gives a parser back any text, but for that apostrophe', () => {
  const text = fc.string({ unit: fc.constantFrom(...'a1 ,;"\'=-\r\né'.split('')) });
  fc.assert(
    fc.property(text, text, (a, b) => {
      const [row] = parse(csvRows([[a, b]], '\r\n'));
      expect(row).toEqual([a, b].map((cell) => expect.toBeOneOf([cell, `'${cell}`])));
    }),
  );
});
