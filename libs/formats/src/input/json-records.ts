import { attempt, Malformed } from '#net';
import type { Input } from './input.js';
import { type JsonObject, parseObject } from './json.js';
import { JsonScanner, type ScannedRecord } from './json-scanner.js';
import type { Sample } from './sample.js';

const OPENS_DOCUMENT = /^\[\s*(?:$|[{\]])|^\{(?:.*[{[,])?$/;
const MAX_SAMPLED = 1000;

/**
 * Reads every object of a JSON file as a record, whether there is one on each line, an array of them, or one after
 * another. An object that has an array at one of `listKeys` gives that array's items instead, and `read` is told the
 * key. `onText` gets the raw text of such a document, in order to find what stands outside the arrays.
 */
export function readJson(
  input: Input,
  read: (record: JsonObject, key: string) => void,
  listKeys: readonly string[] = [],
  onText?: (text: string) => void,
): Promise<void> {
  if (!hasRecordPerLine(input.sample, listKeys)) return readDocument(input, read, listKeys, onText);
  return input.lines((line) => {
    if (input.inUnterminatedLine && line.startsWith('{') && !attempt(parseObject, line)) {
      throw input.truncated('the file is truncated: it ends within a JSON record');
    }
    read(parseObject(line), '');
  });
}

/** Whether at least a fifth of the first records pass a test. The rest may be damaged. */
export function jsonMatches(
  sample: Sample,
  test: (record: JsonObject) => boolean,
  listKeys: readonly string[] = [],
): boolean {
  const records = firstRecords(sample, listKeys);
  return records.filter((record) => record && test(record)).length >= Math.max(records.length / 5, 1);
}

// A cache, since every JSON format asks about the same sample.
const FIRST_RECORDS = new WeakMap<Sample, Map<string, (JsonObject | undefined)[]>>();

function firstRecords(sample: Sample, listKeys: readonly string[]): (JsonObject | undefined)[] {
  const known = FIRST_RECORDS.get(sample) ?? new Map<string, (JsonObject | undefined)[]>();
  const records =
    known.get(listKeys.join()) ?? firstTexts(sample, listKeys).map((text) => attempt(parseObject, text));
  FIRST_RECORDS.set(sample, known.set(listKeys.join(), records));
  return records;
}

/** If the sample ends within the very first record, that record's complete fields are used. */
function firstTexts(sample: Sample, listKeys: readonly string[]): string[] {
  if (hasRecordPerLine(sample, listKeys)) return sample.lines;
  const scanner = new JsonScanner(listKeys);
  const whole = scanner.write(sample.text).slice(0, MAX_SAMPLED);
  return whole.length > 0 ? whole.map(({ text }) => text) : [closed(scanner.unfinished)];
}

/** Drops what follows the last comma or bracket of a cut object, and closes all that is open there. */
function closed(text: string): string {
  let closers = '';
  let end = 0;
  for (const { 0: token, index } of text.matchAll(/"[^"\\]*(?:\\.[^"\\]*)*"?|[{}[\],]/g)) {
    if (token.startsWith('"')) continue;
    if (token === '{' || token === '[') closers = (token === '{' ? '}' : ']') + closers;
    else if (token !== ',') closers = closers.slice(1);
    end = token === ',' ? index : index + 1;
  }
  return text.slice(0, end) + closers;
}

function hasRecordPerLine(sample: Sample, listKeys: readonly string[]): boolean {
  const [first = ''] = sample.lines;
  if (OPENS_DOCUMENT.test(first) || listKeys.some((key) => sample.text.includes(`"${key}"`))) return false;
  return sample.lines.some((line) => line.endsWith('}') && attempt(parseObject, line));
}

async function readDocument(
  input: Input,
  read: (record: JsonObject, key: string) => void,
  listKeys: readonly string[],
  onText?: (text: string) => void,
): Promise<void> {
  const scanner = new JsonScanner(listKeys);
  let count = 0;
  const readRecord = ({ text, fault, key }: ScannedRecord): void => {
    count++;
    if (fault !== undefined) throw new Malformed(text, fault);
    read(parseObject(text), key);
  };
  for await (const text of input.text()) {
    onText?.(text);
    for (const record of scanner.write(text)) input.record(record.line, readRecord, record);
  }
  for (const record of scanner.end()) input.record(record.line, readRecord, record);
  if (scanner.openAt === undefined) return;
  throw input.truncated(`the file is truncated: its JSON breaks off after record ${count}`, scanner.openAt);
}

/** Finds a text field near the top of a document, outside the list of records that `readJson` reads. */
export function topLevelText(sample: Sample, key: string): string | undefined {
  return new RegExp(`"${key}"\\s*:\\s*"([^"]+)"`).exec(sample.text)?.[1];
}
