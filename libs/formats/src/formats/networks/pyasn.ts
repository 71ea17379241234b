import { isIP } from 'node:net';
import { formatTime, Malformed } from '#net';
import type { Sample } from '../../input/sample.js';
import type { Format } from '../format.js';

// An origin is a number, or an AS set as Python prints it: `{1, 2}` or `set([1, 2])`.
const ROUTE = /^"?([^\s,;"/]+)\/(\d+)[\s,;"]+(\d[\d.]*|\{\d[\d, ]*\}|set\(\[\d[\dL, ]*\]\))[\s,;"]*$/;
const COUNTS = ['Prefixes', 'Prefixes-v4', 'Prefixes-v6'];
const DUMP_NAME = /(?:rib|bview)\.(\d{4})(\d\d)(\d\d)\.(\d\d)(\d\d)/;
const ASCTIME = /^\w{3} \w{3} +\d+ \d\d:\d\d:\d\d \d{4}/;

/** pyasn's IPASN table: a prefix and its origin on each line. */
export const pyasn: Format<'routes'> = {
  name: 'pyasn',
  kinds: ['routes'],

  recognises: (sample) => sample.linesMatch((line) => isIP(ROUTE.exec(line)?.[1] ?? '') !== 0),

  read(input, sink) {
    sink.describe({ source: 'pyasn', time: timeOf(input.sample), entries: promisedBy(input.sample) });
    return input.lines((line) => {
      const route = ROUTE.exec(line);
      if (!route) throw new Malformed(line, 'is not a prefix and an origin');
      sink.routes.route({ prefix: `${route[1]}/${route[2]}`, origins: route[3]!.match(/[\d.]+/g)! });
    });
  },
};

function promisedBy(sample: Sample): number | undefined {
  const counts = COUNTS.map((label) => parseInt(sample.commentField(label) ?? '')).filter(Number.isInteger);
  return counts.length > 0 ? counts.reduce((sum, count) => sum + count) : undefined;
}

/** The time of the dump if the header names it, since that may be years before the conversion. */
function timeOf(sample: Sample): string | undefined {
  const dump = DUMP_NAME.exec(sample.commentField('Original (?:file|source)') ?? '');
  if (dump) return `${dump[1]}-${dump[2]}-${dump[3]}T${dump[4]}:${dump[5]}`;
  const converted = sample.commentField('Converted on');
  const milliseconds = Date.parse(`${ASCTIME.exec(converted ?? '')?.[0]} UTC`);
  return Number.isNaN(milliseconds) ? converted : formatTime(milliseconds / 1000);
}
