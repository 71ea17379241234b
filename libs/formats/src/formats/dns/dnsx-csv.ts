import { Malformed } from '#net';
import { type Columns, findHeader, readTable } from '../../input/table.js';
import type { Format } from '../format.js';
import { holdsHost, HOST_HEADINGS, requireHeader } from './host-columns.js';
import { addLookup, LISTED_TYPES } from './lookups.js';

const COLUMNS: Columns<'host' | 'status' | 'time' | 'url' | 'cname' | (typeof LISTED_TYPES)[number]> = {
  // prettier-ignore
  headings: {
    host: HOST_HEADINGS, status: ['statuscode'], time: ['timestamp'], url: ['url'], cname: ['cname'],
    a: ['a'], aaaa: ['aaaa'], mx: ['mx'], ns: ['ns'], ptr: ['ptr'], srv: ['srv'], txt: ['txt'],
  },
  isHeader: (found) =>
    found.has('host') &&
    !found.has('url') &&
    (found.has('a') || found.has('aaaa') || (found.has('status') && found.has('cname'))),
  isRecord: holdsHost,
};

/** dnsx's results as a table: a row for each host, and a column for each type. */
export const dnsxCsv: Format<'dns'> = {
  name: 'dnsx-csv',
  kinds: ['dns'],
  follow: { header: 'columns' },

  recognises: (sample) => findHeader(sample, COLUMNS) !== undefined,

  read: (input, sink) =>
    readTable(input, requireHeader(input.sample, COLUMNS, 'host, and a or aaaa'), (cell) => {
      const text = cell('txt');
      const oneText = !text.includes(', ');
      addLookup(sink, {
        host: cell('host'),
        status: cell('status'),
        times: [cell('time')].filter(Boolean),
        listed: (type) =>
          (type === 'txt' ? [oneText ? text : ''] : cell(type).split(/[\s,;|]+/)).filter(Boolean),
      });
      if (!oneText) throw new Malformed(text, 'may be one TXT record or several');
    }),
};
