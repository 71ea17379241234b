import { Malformed } from '#net';
import { addNxdomain } from '../../wire/response.js';
import { textOf } from '../../wire/text.js';
import type { Format } from '../format.js';
import { parseOrTruncate, sensorSink } from './sensor-sink.js';

const SEPARATOR = '||';
const FIELDS = 9;
const RECORD = /^[^|]+(?:\|\|\s*[\da-f.:]+\s*){2}\|\|[^|]+\|\|/i;
/** What stands in place of the answer when a lookup failed. */
const FAILURE =
  /^(?:FORMERR|SERVFAIL|NXDOMAIN|NOTIMPL|REFUSED|YXDOMAIN|[YN]XRRSET|NOTAUTH|NOTZONE|UNKNOWN-ERROR-\d+)$/;

/** The log of gamelinux's passivedns: time, client, server, class, query, type, answer, TTL and count. */
export const passivedns: Format<'dns'> = {
  name: 'passivedns',
  kinds: ['dns'],
  follow: { header: 'none' },

  recognises: (sample) => sample.linesMatch((line) => RECORD.test(line)),

  read(input, sink) {
    const sensor = sensorSink(input, sink);
    // Early versions have no count.
    const counted = input.sample.shareOfLines((line) => line.split(SEPARATOR).length === FIELDS - 1) <= 0.5;
    const width = counted ? FIELDS : FIELDS - 1;
    const split = (line: string): string[] => {
      const cells = line.split(SEPARATOR);
      if (cells.length >= width) return cells;
      throw new Malformed(line, `has ${cells.length} fields rather than ${width}`);
    };
    return input.lines((line) => {
      const cells = parseOrTruncate(input, split, line);
      const count = counted ? wholeNumber(cells.pop(), 'count') : undefined;
      const ttl = wholeNumber(cells.pop(), 'TTL');
      const [time = '', , , rrclass = '', name = '', type = ''] = cells.map((cell) => cell.trim());
      // A text may hold the separator.
      const data = cells.slice(6).join(SEPARATOR).trim();
      if (data === 'NXDOMAIN') addNxdomain(name, [time], sensor);
      if (FAILURE.test(data)) return;
      const answer = type.toUpperCase() === 'TXT' ? unquote(data) : data;
      sensor.dns.observation({ name, type, answer, times: [time], count, ttl, rrclass });
    });
  },
};

function wholeNumber(cell: string | undefined, noun: string): number {
  if (cell !== undefined && /^\s*\d+\s*$/.test(cell)) return Number(cell);
  throw new Malformed(cell ?? '', `is not a ${noun}`);
}

/** Joins strings that are written as in a zone file. */
function unquote(data: string): string {
  if (!/^".*"$/.test(data)) return data;
  const strings = Array.from(data.matchAll(/"((?:[^"\\]|\\.)*)"/g), ([, text]) => text).join('');
  const bytes = Buffer.from(strings)
    .toString('latin1')
    .replace(/\\(\d{3}|.)/g, (_, code: string) => (code.length === 3 ? String.fromCharCode(+code) : code));
  return textOf(Buffer.from(bytes, 'latin1'));
}
