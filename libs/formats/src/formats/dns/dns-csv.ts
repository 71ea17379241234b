import { isIP } from 'node:net';
import { attempt, Malformed, recordTypes } from '#net';
import { splitRow } from '../../input/rows.js';
import { type Columns, findHeader, readTable } from '../../input/table.js';
import type { Format } from '../format.js';
import { sourcesOf } from './cof.js';
import {
  ADDRESS_HEADINGS,
  holdsHost,
  HOST_HEADINGS,
  requireHeader,
  SIGHTING_HEADINGS,
  sightingIn,
} from './host-columns.js';
import { addressType } from './lookups.js';
import { answerIn } from './presentation.js';

// prettier-ignore
const HEADINGS = {
  name: ['rrname', 'recordname', 'ownername', 'query', 'qname', 'queryname', ...HOST_HEADINGS, 'owner'],
  type: ['rrtype', 'recordtype', 'dnstype', 'answertype', 'rtype', 'type', 'qtype', 'querytype'],
  answer: [
    'rdata', 'rrdata', 'answer', 'recorddata', 'recordvalue', 'value', 'data', 'content', 'resolve',
    'resolution', 'response', 'target', 'pointsto',
  ],
  address: [...ADDRESS_HEADINGS, 'ipv4', 'ipv6', 'ipv4address', 'ipv6address'],
  rrclass: ['rrclass', 'class'],
  priority: ['priority', 'preference', 'prio'],
  time: ['timestamp', 'time', 'ts', 'date', 'datetime', 'seen'],
  zoneFirst: ['zonetimefirst', 'zonefirst'],
  zoneLast: ['zonetimelast', 'zonelast'],
  ...SIGHTING_HEADINGS,
};

const COLUMNS: Columns<keyof typeof HEADINGS> = {
  headings: HEADINGS,
  isHeader(found) {
    if (!found.has('name')) return false;
    // A table of names and addresses with no types is left to the host-ip format.
    if (found.has('address')) return found.has('type');
    return found.has('answer') || found.has('firstSeen') || found.has('lastSeen');
  },
  isRecord: holdsHost,
};

/** Any table of DNS records whose headings say what its columns are. */
export const dnsCsv: Format<'dns'> = {
  name: 'dns-csv',
  kinds: ['dns'],
  follow: { header: 'columns' },
  generic: true,

  recognises(sample) {
    const header = findHeader(sample, COLUMNS);
    if (!header) return false;
    const { positions, delimiter } = header;
    const someCell = (column: keyof typeof HEADINGS, test: (cell: string) => boolean): boolean =>
      sample.rawLines.some((line) => {
        const cells = splitRow(line, delimiter);
        return typeof cells !== 'string' && test(cells[positions.get(column)!] ?? '');
      });
    // Many unrelated tables have a name, a type and a value, so the cells must look like DNS too.
    if (positions.has('type'))
      return someCell('type', (cell) => attempt((text) => recordTypes.parse(text), cell) !== undefined);
    return positions.has('answer')
      ? someCell('answer', (cell) => isIP(cell) > 0)
      : sample.linesMatch(holdsHost);
  },

  read: (input, sink) =>
    readTable(input, requireHeader(input.sample, COLUMNS, 'name, type and answer'), (cell) => {
      const name = cell('name');
      // A registrar's export has `www` or `@`, and does not say of which zone.
      if (!name.includes('.')) throw new Malformed(name, 'is not a whole domain name: it has no dot');
      const sighting = sightingIn(cell);
      const bySensor = sighting.times.length > 0 ? sighting.times : [cell('time')].filter(Boolean);
      const inZone = [cell('zoneFirst'), cell('zoneLast')].filter(Boolean);
      const times = [...bySensor, ...inZone];
      let data = cell('answer') || cell('address');
      if (data === '' && cell('type') === '') return sink.dns.name(name, times, undefined, sighting.owner);
      if (data === '') throw new Malformed(name, 'has a type but no answer');
      if (cell('type') === '' && !isIP(data)) throw new Malformed(data, 'has no type, and is not an address');

      const type = cell('type').toUpperCase() || addressType(data);
      const fields = data.split(/\s+/).length;
      if ((type === 'MX' && fields === 1) || (type === 'SRV' && fields === 3))
        data = `${cell('priority')} ${data}`;
      const sources = sourcesOf(bySensor, inZone);
      sink.dns.observation({
        ...sighting,
        name,
        type,
        answer: answerIn(type, data),
        rrclass: cell('rrclass'),
        times,
        sources,
      });
    }),
};
