import { attempt, Malformed } from '#net';
import type { Input } from './input.js';
import { type JsonObject, parseObject } from './json.js';
import { JsonScanner, type Scanned } from './json-scanner.js';
import type { Sample } from './sample.js';

const OPENS_DOCUMENT = /^\[\s*(?:$|[{\]])|^\{(?:.*[{[,])?$/;
const MOST_SAMPLED = 1000;

/**
 * Every object of a JSON file as a record, whether it has one a line, an array of them or one after another.
 * An object that has arrays at the keys `under` gives their items instead, and `read` is told the key.
 * `overhear` is given the text of such a document, for what stands outside those arrays.
 */
export function readJson(
  input: Input,
  read: (record: JsonObject, key: string) => void,
  under: readonly string[] = [],
  overhear?: (text: string) => void,
): Promise<void> {
  if (!hasRecordPerLine(input.sample, under)) return readDocument(input, read, under, overhear);
  return input.lines((line) => {
    if (input.inUnendedLine && line.startsWith('{') && !attempt(parseObject, line)) {
      throw input.brokenOff('the file is truncated: it ends within a JSON record');
    }
    read(parseObject(line), '');
  });
}

/** Whether enough of the first records that `readJson` would give pass a test. The rest may be damaged. */
export function showsJson(
  sample: Sample,
  test: (record: JsonObject) => boolean,
  under: readonly string[] = [],
): boolean {
  const records = firstRecords(sample, under);
  return records.filter((record) => record && test(record)).length >= Math.max(records.length / 5, 1);
}

// Every JSON format asks about the same sample.
const FIRST_RECORDS = new WeakMap<Sample, Map<string, (JsonObject | undefined)[]>>();

function firstRecords(sample: Sample, under: readonly string[]): (JsonObject | undefined)[] {
  const known = FIRST_RECORDS.get(sample) ?? new Map<string, (JsonObject | undefined)[]>();
  const records =
    known.get(under.join()) ?? firstTexts(sample, under).map((text) => attempt(parseObject, text));
  FIRST_RECORDS.set(sample, known.set(under.join(), records));
  return records;
}

/** Where the sample cuts the very first record, its whole fields stand for it. */
function firstTexts(sample: Sample, under: readonly string[]): string[] {
  if (hasRecordPerLine(sample, under)) return sample.lines;
  const scanner = new JsonScanner(under);
  const whole = scanner.write(sample.text).slice(0, MOST_SAMPLED);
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

function hasRecordPerLine(sample: Sample, under: readonly string[]): boolean {
  const [first = ''] = sample.lines;
  if (OPENS_DOCUMENT.test(first) || under.some((key) => sample.text.includes(`"${key}"`))) return false;
  return sample.lines.some((line) => line.endsWith('}') && attempt(parseObject, line));
}

async function readDocument(
  input: Input,
  read: (record: JsonObject, key: string) => void,
  under: readonly string[],
  overhear?: (text: string) => void,
): Promise<void> {
  const scanner = new JsonScanner(under);
  let count = 0;
  const readRecord = ({ text, fault, key }: Scanned): void => {
    count++;
    if (fault !== undefined) throw new Malformed(text, fault);
    read(parseObject(text), key);
  };
  for await (const text of input.text()) {
    overhear?.(text);
    for (const record of scanner.write(text)) input.record(record.line, readRecord, record);
  }
  for (const record of scanner.end()) input.record(record.line, readRecord, record);
  if (scanner.openAt === undefined) return;
  throw input.brokenOff(`the file is truncated: its JSON breaks off after record ${count}`, scanner.openAt);
}

/** A text that stands above a document's list, which `readJson` passes over. */
export function headingIn(sample: Sample, key: string): string | undefined {
  return new RegExp(`"${key}"\\s*:\\s*"([^"]+)"`).exec(sample.text)?.[1];
}
