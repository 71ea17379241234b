import { importanceCategoryOf, importanceOf, ratingOf, severityCategoryOf } from './formulas.js';

const plain = { name: 'a.example.com', isDomain: false, resolves: false, hasService: false };

it.each([
  [{}, 0.001, 'low'],
  [{ resolves: true }, 0.01, 'medium'],
  [{ resolves: true, name: 'vpn2.example.com' }, 0.21, 'high'],
  [{ resolves: true, isDomain: true, hasService: true }, 0.61, 'critical'],
])('gives %j the importance %d', (factors, importance, category) => {
  expect([importanceOf({ ...plain, ...factors }), importanceCategoryOf(importance)]).toEqual([
    importance,
    category,
  ]);
});

it('puts each severity in its band', () => {
  expect([1, 3.9, 4, 7, 9].map(severityCategoryOf)).toEqual([
    'minor',
    'minor',
    'moderate',
    'material',
    'severe',
  ]);
});

it('rates from 900 down to 250', () => {
  expect([
    ratingOf([], 1),
    ratingOf([10], 1),
    ratingOf([10], 100),
    ratingOf(Array(9999).fill(10), 1),
  ]).toEqual([900, 570, 840, 250]);
});
