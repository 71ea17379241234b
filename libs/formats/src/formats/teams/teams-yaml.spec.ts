import { problem, readFile, refusal, samplesOf } from '#test/imports';
import { MAX_ALIASES, MAX_YAML_LENGTH } from '../../input/yaml.js';

it('keeps scalars as text', async () => {
  expect((await readFile(samplesOf('teams-yaml')[0]!)).teams).toEqual([
    {
      'short-team-name': 'Tromsø-CERT',
      'country-code': 'NO',
      'constituency-code': '008',
      website: ['https://fjord.example/'],
    },
    { 'short-team-name': 'Dune-CERT' },
  ]);
});

it('reads an envelope with aliases, and reports an item by its line', async () => {
  const file = await readFile('total: 2\ndata:\n  - id: a\n    team: &n A\n    team-full: *n\n  - text\n');
  expect(file.teams).toEqual([{ id: 'a', 'short-team-name': 'A', 'official-team-name': 'A' }]);
  expect(file.problems).toEqual([problem(6, /not a YAML mapping/)]);
});

const doubling = Array.from({ length: 30 }, (_, n) => `k${n + 1}: &k${n + 1} [*k${n}, *k${n}]\n`).join('');

it.each([
  ['bad syntax', 'host: "open\n', /line \d/],
  ['a key given twice', 'host: a\nhost: b\n', /line 3.*unique/],
  ['many aliases', `host: &a x\nwebsite: [${'*a,'.repeat(MAX_ALIASES + 1)}]\n`, /aliases/],
  ['many anchors', `website: [${'&a x,'.repeat(MAX_ALIASES + 1)}]\n`, /anchors/],
  ['aliases that multiply', `k0: &k0 [x]\n${doubling}`, /alias/],
  ['a loop', '-x: &a [*a]\n', /its own anchor/],
  ['deep nesting', `-x: ${'['.repeat(100)}${']'.repeat(100)}\n`, /deeper/],
  ['too much', '# filler\n'.repeat(MAX_YAML_LENGTH / 8), /longer than/],
])('refuses %s', async (_, text, message) => {
  await expect(readFile(`short-team-name: A\n${text}`)).rejects.toMatchObject(refusal(message));
});

it('reads an anchor that a thousand teams share', async () => {
  const others = Array.from({ length: 1000 }, (_, at) => `- { short-team-name: T${at}, host: *host }\n`);
  const { teams } = await readFile(`- short-team-name: A\n  host: &host Example\n${others.join('')}`);
  expect(teams.map(({ host }) => host)).toEqual(Array(1001).fill('Example'));
});
