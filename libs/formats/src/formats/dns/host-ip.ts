import { isIP } from 'node:net';
import { Malformed } from '#net';
import { delimiterOf, DELIMITERS, readRows, valuesIn } from '../../input/rows.js';
import { type Columns, findHeader, readTable } from '../../input/table.js';
import type { Sink } from '../../records/kinds.js';
import type { Format } from '../format.js';
import {
  ADDRESS_HEADINGS,
  HOST_HEADINGS,
  isHostName,
  SIGHTING_HEADINGS,
  type SightingColumn,
  sightingIn,
} from './host-columns.js';
import { addressType } from './lookups.js';

const BETWEEN_ADDRESSES = /[\s,;|]+/;

// A blocklist in the form of a hosts file, or with a name as its remark.
const BLOCKED = /^(?:0\.0\.0\.0|127\.0\.0\.1|::1?)\s|\s;/;

const COLUMNS: Columns<'host' | 'ip' | 'ipv4' | 'ipv6' | SightingColumn> = {
  headings: {
    host: HOST_HEADINGS,
    ip: ADDRESS_HEADINGS,
    ipv4: ['ipv4', 'ipv4address'],
    ipv6: ['ipv6', 'ipv6address'],
    ...SIGHTING_HEADINGS,
  },
  isHeader: (found) => found.has('host') && (found.has('ip') || found.has('ipv4') || found.has('ipv6')),
  isRecord: (line) =>
    DELIMITERS.some((delimiter) => isPair(valuesIn(line, delimiter))) || isAddressFirst(line),
};

/** A CSV of names and their addresses. With no header, the first record shows which comes first. */
export const hostIp: Format<'dns'> = {
  name: 'host-ip',
  kinds: ['dns'],
  follow: { header: 'columns' },
  generic: true,

  recognises: (sample) => findHeader(sample, COLUMNS) !== undefined || sample.linesMatch(COLUMNS.isRecord),

  read(input, sink) {
    const header = findHeader(input.sample, COLUMNS);
    if (header) {
      return readTable(input, header, (cell) => {
        add(sink, cell('host'), [cell('ip'), cell('ipv4'), cell('ipv6')], sightingIn(cell));
      });
    }
    const delimiter = delimiterOf(input.sample);
    if (isAddressFirst(input.sample.lines.find(COLUMNS.isRecord) ?? '')) {
      return readRows(input, { delimiter }, (cells) => {
        const [address = '', ...hosts] = cells.filter(Boolean);
        if (hosts.length === 0) throw new Malformed(address, 'is not an address with a name beside it');
        for (const host of hosts) add(sink, host, [address], { times: [] });
      });
    }
    return readRows(input, { delimiter }, (cells) => {
      const first = cells.findIndex(Boolean);
      add(sink, cells[first]!, cells.slice(first + 1), { times: [] });
    });
  },
};

function add(
  sink: Sink<'dns'>,
  name: string,
  cells: string[],
  sighting: ReturnType<typeof sightingIn>,
): void {
  let found = false;
  for (const cell of cells) {
    for (const answer of BETWEEN_ADDRESSES.test(cell) ? addressesIn(cell) : [cell]) {
      if (answer === '') continue;
      found = true;
      sink.dns.observation({ name, type: addressType(answer), answer, ...sighting });
    }
  }
  if (!found) throw new Malformed(name, 'has no address beside it');
}

/** A cell may list addresses. Words such as "not found" stay together, to be one problem. */
function addressesIn(cell: string): string[] {
  const parts = cell.split(BETWEEN_ADDRESSES);
  return parts.some((part) => isIP(part)) ? parts : [cell];
}

function isAddressFirst(line: string): boolean {
  if (BLOCKED.test(line)) return false;
  return DELIMITERS.some((delimiter) => {
    const [address = '', ...hosts] = valuesIn(line, delimiter);
    return (
      isIP(address) > 0 &&
      hosts.length > 0 &&
      hosts.every((host) => /\.\p{L}/u.test(host) && isHostName(host))
    );
  });
}

function isPair([name = '', ...rest]: string[]): boolean {
  return rest.length > 0 && rest.flatMap(addressesIn).every((part) => isIP(part)) && isHostName(name);
}
