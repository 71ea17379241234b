import fc from 'fast-check';
import { inChunks, problem } from '#test/imports';
import { Truncated } from './compression.js';
import { Input } from './input.js';
import { jsonMatches, readJson } from './json-records.js';
import { MAX_RECORD_LENGTH } from './json-scanner.js';
import { takeSample } from './sample.js';
import { Tally } from './tally.js';

async function read(text: string, under: string[] = [], chunkSize?: number) {
  const { sample, chunks } = await takeSample(inChunks(text, chunkSize));
  const tally = new Tally();
  const records: unknown[] = [];
  const keys: string[] = [];
  const input = new Input(sample, chunks, tally, async () => {});
  try {
    await readJson(input, (record, key) => void (records.push(record), keys.push(key)), under);
  } catch (error) {
    if (!(error instanceof Truncated)) throw error;
    tally.truncate(error.message);
  }
  return { sample, records, keys, problems: tally.problems };
}

const compact = (value: unknown) => JSON.stringify(value);
const pretty = (value: unknown) => JSON.stringify(value, null, 2);
const LAYOUTS: [string, (records: unknown[]) => string][] = [
  ['lines', (records) => records.map(compact).join('\n')],
  ['one line', (records) => records.map(compact).join('')],
  ['an array', compact],
  ['an array with a record a line', (records) => `[\n${records.map(compact).join(',\n')}\n]`],
  ['a pretty array with comments', (records) => `# a [note\n${pretty(records)}\n// "end`],
  ['pretty values', (records) => records.map(pretty).join('\r\n')],
  ['coloured values', (records) => pretty(records).replace(/^ *[{[]$/gm, '\x1b[1;39m$&\x1b[0m')],
  ['an object', (rows) => pretty({ note: 'rows', other: { rows: [{}] }, rows, more: [{}], end: 1 })],
  ['pages', (records) => records.map((record) => compact({ rows: [record] })).join('\n')],
  ['an array of pages', (records) => compact(records.map((record) => ({ rows: [record] })))],
];

it.each(LAYOUTS)('reads and recognises records in %s, wherever the chunks are cut', async (_, write) => {
  const values = fc.array(fc.record({ id: fc.jsonValue({ maxDepth: 3 }) }), { minLength: 1 });
  const property = fc.asyncProperty(values, fc.integer({ min: 1, max: 99 }), async (records, size) => {
    const file = await read(write(records), ['rows'], size);
    expect(file).toMatchObject({ records: JSON.parse(compact(records)), problems: [] });
    expect(jsonMatches(file.sample, (record) => 'id' in record, ['rows'])).toBe(true);
    expect(jsonMatches(file.sample, (record) => 'name' in record, ['rows'])).toBe(false);
  });
  await fc.assert(property, { seed: 1, numRuns: 25 });
});

it('tells which array a record is in', async () => {
  expect((await read('{"v4":[{}],"v5":[{}],"v6":[{},{}]}', ['v4', 'v6'])).keys).toEqual(['v4', 'v6', 'v6']);
});

it.each([
  ['lines', '{"a":1}\n\n{"a":', 3],
  ['an array', '[\n{"a":1},\n{\n"a":"x', 3],
  ['an array, between records', '[{"a":1},', 1],
  ['an object, after its array', '{"rows":[{"a":1}],\n"next":', 2],
])('keeps the whole records and says where %s broke off', async (_, text, line) => {
  const file = await read(text, ['rows']);
  expect(file).toMatchObject({ records: [{ a: 1 }], problems: [problem(line, /truncated/)] });
});

it.each([
  ['not an object', '[\n"a,]",\n{"a":1}]', /not a JSON object/],
  ['not valid', '[\n{"a":oops},\n{"a":1}]', /not a JSON object/],
  ['short of a quotation mark', '[\n{"a":"x\n},\n{"a":1}]', /not a JSON object/],
  ['short of a brace', '\n{\n"a":2\n{\n"a":1\n}', /not a JSON object/],
  ['too deep', `[\n{"a":${'['.repeat(99)}${']'.repeat(99)}},{"a":1}]`, /nests deeper than 64/],
  ['too long', `[\n{"a":"${'x'.repeat(MAX_RECORD_LENGTH)}"},{"a":1}]`, /is longer than/],
])('skips a record that is %s, and goes on', async (_, text, reason) => {
  expect(await read(text)).toMatchObject({ records: [{ a: 1 }], problems: [problem(2, reason)] });
});

it('recognises a document by its first keys where the sample cuts it', async () => {
  const { sample } = await read(pretty({ kind: 'ranges', items: Array(20_000).fill({ a: 'x,]"' }) }));
  expect(jsonMatches(sample, ({ kind, items }) => kind === 'ranges' && Array.isArray(items))).toBe(true);
});
