import { SourceKind } from '#contracts/subdomains/v1/subdomains';
import { attempt, Malformed } from '#net';
import type { Input } from '../../input/input.js';
import { MAX_LINE_LENGTH } from '../../input/lines.js';
import type { Sample } from '../../input/sample.js';
import type { Format } from '../format.js';
import { tokenise } from './presentation.js';
import { partsOf, ZoneEntries } from './zone-entries.js';

const DIRECTIVE = /^\$(?:ORIGIN|TTL|INCLUDE|GENERATE)\s/i;
const DIG_SECTION = /^;; (\w+) SECTION:/;
// Generated records are held in memory, since nothing can be awaited within a line, so their number is limited.
const MAX_GENERATED = 262_144;

interface Entry {
  readonly line: number;
  readonly indented: boolean;
  readonly fields: string[];
}

const RANGE = /^(\d{1,9})-(\d{1,9})(?:\/([1-9]\d{0,8}))?$/;
const PLACEHOLDER = /\\.|\$\$|\$(?:\{([^}]*)\})?/g;
const MODIFIER = /^([+-]?\d{1,9})(?:,(\d{1,2})(?:,([doxX]))?)?$/;
const RADIX: Record<string, number> = { d: 10, o: 8, x: 16, X: 16 };
const MAX_RECORDS = 65_536;

/** A master file of RFC 1035, or what `dig` prints. */
export const zone: Format<'dns'> = {
  name: 'zone',
  kinds: ['dns'],

  recognises: (sample) =>
    isZone(sample) || sample.linesMatch((line) => attempt(hasTtlOrClass, line) === true),

  read(input, sink) {
    const entries = new ZoneEntries();
    const sources = [isZone(input.sample) ? SourceKind.ZONE : SourceKind.DNS];
    let budget = MAX_GENERATED;
    const add = (fields: string[], indented = false): void =>
      sink.dns.observation({ ...entries.record(fields, indented), times: [], sources });

    sink.describe({
      time: input.sample.comments.map((text) => /^;? ?Exported: (\d.+)/.exec(text)?.[1]).find(Boolean),
    });
    return readEntries(input, entries, ({ fields, indented }) => {
      const [word = '', argument = ''] = fields;
      switch (word.startsWith('$') && word.toUpperCase()) {
        case false:
          return add(fields, indented);
        case '$ORIGIN':
          return entries.setOrigin(argument);
        case '$TTL':
          return entries.setTtl(argument);
        case '$INCLUDE':
          throw new Malformed(argument, 'is named by $INCLUDE, which is not followed: import it as well');
        case '$GENERATE':
          for (const each of generated(fields.slice(1))) {
            if (budget-- <= 0)
              throw new Malformed(argument, `goes beyond ${MAX_GENERATED} generated records`);
            add(each);
          }
          return;
        default:
          throw new Malformed(word, 'is not a directive of zone files');
      }
    });
  },
};

/** Whether it is a zone's own file or a transfer of it, rather than what a resolver answered. */
function isZone({ lines, rawLines }: Sample): boolean {
  if (rawLines.some((line) => DIG_SECTION.test(line))) return false;
  const hasSoa = attempt((line) => /\sSOA\s/i.test(line) && hasTtlOrClass(line), lines[0] ?? '');
  return hasSoa === true || lines.slice(0, 5).some((line) => DIRECTIVE.test(line));
}

function hasTtlOrClass(line: string): boolean {
  if (!/^[\w@*.-]+\s/.test(line)) return false;
  const { ttl, rrclass, data } = partsOf(tokenise(line).fields.slice(1));
  return data.length > 0 && (ttl !== undefined || rrclass !== undefined);
}

/** Joins the lines within parentheses. Of dig's sections, only the answers are read. */
async function readEntries(input: Input, entries: ZoneEntries, read: (entry: Entry) => void): Promise<void> {
  let open: Entry | undefined;
  let depth = 0;
  let length = 0;
  let answering = true;
  await input.rawLines((text, line) => {
    if (text.startsWith(';; ')) answering = (DIG_SECTION.exec(text)?.[1] ?? 'ANSWER') === 'ANSWER';
    if (!answering || text.startsWith('#')) return;
    const entry = open ?? { line, indented: /^\s/.test(text), fields: [] };
    if (!open) depth = length = 0;
    open = undefined;
    try {
      const { fields, opens } = tokenise(text);
      depth += opens;
      length += text.length;
      if (depth < 0) throw new Malformed(text, 'closes a parenthesis that is not open');
      if (depth > 1 || length > MAX_LINE_LENGTH) {
        throw new Malformed(
          '(',
          `on line ${entry.line} is not closed, so the lines from there to here are lost`,
        );
      }
      for (const field of fields) entry.fields.push(field);
    } catch (error) {
      entries.forgetOwner();
      throw error;
    }
    if (depth > 0) open = entry;
    else if (entry.fields.length > 0) input.record(entry.line, read, entry);
  });
  if (open) throw input.truncated('the file is truncated: a parenthesis is never closed', open.line);
}

/** The entries that BIND's `$GENERATE 1-9 host-$ A 192.0.2.$` stands for. */
function* generated([range = '', ...template]: readonly string[]): Generator<string[]> {
  const [, start, stop, step = 1] = RANGE.exec(range) ?? [];
  const steps = (Number(stop) - Number(start)) / Number(step);
  if (!(steps >= 0 && steps < MAX_RECORDS) || template.length < 3) {
    throw new Malformed(range, `is not a $GENERATE range of up to ${MAX_RECORDS}, with a record after it`);
  }
  // Data of several fields is written as one quoted field.
  const last = template.at(-1)!;
  const isText = template.some((field, at) => at > 0 && field.toUpperCase() === 'TXT');
  const fields =
    last.startsWith('"') && !isText
      ? [...template.slice(0, -1), ...tokenise(last.slice(1, -1)).fields]
      : template;
  for (let value = Number(start); value <= Number(stop); value += Number(step)) {
    yield fields.map((field) => filled(field, value));
  }
}

function filled(field: string, value: number): string {
  return field.replace(PLACEHOLDER, (placeholder, modifier: string = '0') => {
    if (placeholder === '$$') return '$';
    if (placeholder.startsWith('\\')) return placeholder;
    const [, offset, width = 0, base = 'd'] = MODIFIER.exec(modifier) ?? [];
    const number = value + Number(offset);
    if (!(number >= 0)) throw new Malformed(placeholder, 'is not a $GENERATE modifier that can be read');
    const digits = number.toString(RADIX[base]).padStart(Number(width), '0');
    return base === 'X' ? digits.toUpperCase() : digits;
  });
}
