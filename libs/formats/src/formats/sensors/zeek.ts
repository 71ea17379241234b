import { Malformed, recordClasses, recordTypes } from '#net';
import {
  type JsonObject,
  nonEmptyTexts,
  optionalScalar,
  parseObject,
  requiredText,
} from '../../input/json.js';
import { jsonMatches, readJson } from '../../input/json-records.js';
import { commentIn } from '../../input/lines.js';
import type { Sample } from '../../input/sample.js';
import type { RawTime } from '../../values/dates.js';
import { addNxdomain } from '../../wire/response.js';
import type { Format } from '../format.js';
import { parseOrTruncate, type SensorSink, sensorSink } from './sensor-sink.js';
import { readAnswers } from './zeek-answers.js';

/** NetBIOS, multicast DNS and LLMNR share the log, but their names mean nothing beyond one link. */
const LOCAL_PORTS = new Set([137, 5353, 5355]);
const NXDOMAIN = 3;
const FIELDS_LINE = /^fields\b(?=.*\bquery\b).*\banswers\b/;

const LISTS = new Set(['answers', 'TTLs']);

/** The dns.log of Zeek or Bro, tab-separated or in JSON. */
export const zeek: Format<'dns'> = {
  name: 'zeek',
  kinds: ['dns'],
  follow: { header: 'directives' },

  recognises: (sample) =>
    hasTable(sample) ||
    jsonMatches(sample, (entry) => 'ts' in entry && ('trans_id' in entry || 'qtype_name' in entry)),

  read(input, sink) {
    const sensor = sensorSink(input, sink);
    if (!hasTable(input.sample) && jsonMatches(input.sample, () => true)) {
      return readJson(input, (entry) => readEntry(entry, sensor));
    }
    const table = new ZeekTable();
    const readRow = (row: string): JsonObject => table.entry(row);
    return input.rawLines((raw) => {
      const line = raw.trim();
      if (line.startsWith('#')) table.describe(line);
      else if (line.startsWith('{')) readEntry(parseOrTruncate(input, parseObject, line), sensor);
      else if (line && commentIn(line) === undefined) readEntry(parseOrTruncate(input, readRow, raw), sensor);
    });
  },
};

function hasTable(sample: Sample): boolean {
  return sample.comments.some((comment) => FIELDS_LINE.test(comment));
}

function readEntry(entry: JsonObject, sink: SensorSink): void {
  const times = [timeOf(entry)];
  if (
    LOCAL_PORTS.has(Number(optionalScalar(entry, 'id.resp_p'))) ||
    Number(optionalScalar(entry, 'opcode')) > 0
  )
    return;
  const query = optionalScalar(entry, 'query')?.toString();
  if (itemsIn(entry, 'answers').length === 0) {
    const missing = Number(optionalScalar(entry, 'rcode')) === NXDOMAIN || entry.rcode_name === 'NXDOMAIN';
    if (query && missing) addNxdomain(query, times, sink);
    return;
  }
  if (!query) return sink.skip('the log has these answers without their question');
  const answers = nonEmptyTexts(entry, 'answers');
  const ttls = itemsIn(entry, 'TTLs').map(ttlOf);
  const qclass = optionalScalar(entry, 'qclass');
  const qtype = optionalScalar(entry, 'qtype') ?? optionalScalar(entry, 'qtype_name');
  readAnswers(
    {
      query,
      times,
      answers,
      ttls: ttls.length === answers.length ? ttls : [],
      qtype: qtype === undefined ? undefined : typeName(String(qtype).trim()),
      rrclass: qclass === undefined ? undefined : className(String(qclass).trim()),
    },
    sink,
  );
}

function typeName(text: string): string {
  return recordTypes.mnemonic(recordTypes.parse(text === '*' ? '255' : text));
}

/** A question may ask for any class, which says nothing of the answer's. */
function className(text: string): string | undefined {
  const name = recordClasses.mnemonic(recordClasses.parse(text));
  return name === 'ANY' ? undefined : name;
}

/** In JSON, Zeek may be set to write milliseconds. */
function timeOf(entry: JsonObject): RawTime {
  return typeof entry.ts === 'number' && entry.ts > 1e11 ? entry.ts / 1000 : requiredText(entry, 'ts');
}

function itemsIn(entry: JsonObject, key: string): unknown[] {
  return [entry[key] ?? []].flat();
}

function ttlOf(value: unknown): number {
  const ttl = typeof value === 'number' || (typeof value === 'string' && value.trim()) ? Number(value) : NaN;
  if (!(ttl >= 0)) throw new Malformed(JSON.stringify(value), 'is not a TTL');
  return Math.floor(ttl);
}

/** Zeek's tab-separated layout, whose header lines describe the rows below them. */
class ZeekTable {
  private separator = '\t';
  private setSeparator = ',';
  private absent = { unset_field: '-', empty_field: '(empty)' };
  private fields: string[] = [];

  describe(line: string): void {
    const declared = /^#separator \\x([\da-f]{2})/i.exec(line)?.[1];
    if (declared) this.separator = String.fromCharCode(parseInt(declared, 16));
    const [key, ...values] = line.slice(1).trimEnd().split(this.separator);
    const [value = ''] = values;
    if (key === 'fields') this.fields = values.map((field) => field.trim());
    else if (key === 'set_separator') this.setSeparator = value;
    else if (key === 'unset_field' || key === 'empty_field') this.absent[key] = value;
  }

  /** A row as Zeek would have written it in JSON, but with numbers as text. */
  entry(line: string): JsonObject {
    const { fields, absent } = this;
    if (fields.length === 0) throw new Malformed(line, 'has no #fields line above it');
    const cells = line.split(this.separator);
    if (cells.length < fields.length || cells.slice(fields.length).some((cell) => cell.trim())) {
      throw new Malformed(line, `has ${cells.length} fields, where the header names ${fields.length}`);
    }
    const entry: Record<string, string | string[]> = {};
    for (const [index, field] of fields.entries()) {
      const cell = cells[index]!;
      if (cell === absent.unset_field || cell === absent.empty_field || cell === '') continue;
      entry[field] = LISTS.has(field) ? cell.replaceAll('\\\\', '\\x5c').split(this.setSeparator) : cell;
    }
    return entry;
  }
}
