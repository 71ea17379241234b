import { Failure } from '#runtime';
import { type Columns, findHeader, readTable } from '../../input/table.js';
import type { Format } from '../format.js';
import { addBlock } from './iana.js';

const COLUMNS: Columns<'prefix' | 'designation' | 'date' | 'whois' | 'status'> = {
  headings: {
    prefix: ['prefix'],
    designation: ['designation'],
    date: ['date'],
    whois: ['whois'],
    // The IPv4 registry's heading has a footnote.
    status: ['status', 'status1'],
  },
  isHeader: (found) => found.size === Object.keys(COLUMNS.headings).length,
  isRecord: (line) => /^"?[\da-f:]+\/\d/i.test(line),
};

/** IANA's registry of the IPv4 address space, or of IPv6 global unicast assignments, as CSV. */
export const ianaCsv: Format<'allocations'> = {
  name: 'iana-csv',
  kinds: ['allocations'],

  recognises: (sample) => findHeader(sample, COLUMNS) !== undefined,

  read(input, sink) {
    const header = findHeader(input.sample, COLUMNS);
    if (!header) throw new Failure('invalid', 'no header has Prefix, Designation, Date, WHOIS and Status');
    sink.describe({ source: 'iana' });
    return readTable(input, header, (cell) => addBlock(sink, cell));
  },
};
