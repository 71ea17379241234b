import { table } from './table.js';

it('aligns columns by the width that text takes on a terminal', () => {
  const rows = [
    ['日本語', 'wide'],
    ['cafe\u0301', 'combining'],
    ['abc', 'plain'],
  ];
  expect(table(['NAME', 'KIND'], rows)).toBe(
    'NAME    KIND\n日本語  wide\ncafe\u0301    combining\nabc     plain\n',
  );
});
