import { attempt } from '#net';
import { LOGGED_AT, readCertified, sampleNames } from '#test/certified';
import { problem, samplesOf } from '#test/imports';
import { mutationsOf } from '#test/mutations';
import { parseCtEntry } from './ct-entries.js';

const [ANSWER] = samplesOf('ct-entries');
const { entries } = JSON.parse(ANSWER.toString());
const leafOf = (index: number) => Buffer.from(entries[index].leaf_input, 'base64');

it.each([
  ['an answer', ANSWER],
  ['an entry a line', entries.map((entry: unknown) => JSON.stringify(entry)).join('\n')],
])('reads a certificate and a precertificate from %s', async (_, content) => {
  expect((await readCertified(content)).certified).toEqual(sampleNames(LOGGED_AT, LOGGED_AT + 60));
});

it.each([
  ['version', 0],
  ['leaf type', 1],
  ['entry type', 11],
])('skips an unknown %s', async (_, at) => {
  const unknown = {
    leaf_input: leafOf(0)
      .fill(9, at, at + 1)
      .toString('base64'),
  };
  const file = await readCertified(JSON.stringify({ entries: [unknown, entries[1]] }));
  expect(file).toMatchObject({ hosts: ['mail.example.org'], problems: [problem(1, /known/)] });
});

it.each([0, 1])('never hangs or crashes on mutations of leaf %d', (index) => {
  const read = mutationsOf(leafOf(index), 500).map((leaf) =>
    attempt((text) => parseCtEntry({ leaf_input: text }), leaf.toString('base64')),
  );
  expect(new Set(read.map(Boolean))).toEqual(new Set([true, false]));
});
