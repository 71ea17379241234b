import { attempt, parseName } from '#net';
import { Failure } from '#runtime';
import { DELIMITERS, valuesIn } from '../../input/rows.js';
import type { Sample } from '../../input/sample.js';
import { type Columns, findHeader, type Header } from '../../input/table.js';
import type { RawObservation } from '../../records/dns.js';
import { wholeNumberIn } from '../../values/numbers.js';
import { parseDuration } from './presentation.js';

/** What a column of host names is called, most specific first. */
export const HOST_HEADINGS = [
  'fqdn',
  'subdomain',
  'hostname',
  'host',
  'dnsname',
  'domainname',
  'domain',
  'name',
].flatMap((heading) => [heading, `${heading}s`]);

export const ADDRESS_HEADINGS = ['ip', 'ips', 'ipaddress', 'ipaddresses', 'ipaddr', 'address', 'addresses'];

/** The columns that say when a row was seen, how often, and whose it is. */
// prettier-ignore
export const SIGHTING_HEADINGS = {
  firstSeen: [
    'firstseen', 'timefirst', 'firstseenat', 'firstseenutc', 'firstseendate', 'firstseentimestamp', 'first',
    'firsttime', 'firstobserved', 'datefirst',
  ],
  lastSeen: [
    'lastseen', 'timelast', 'lastseenat', 'lastseenutc', 'lastseendate', 'lastseentimestamp', 'last',
    'lasttime', 'lastobserved', 'datelast', 'lastresolved',
  ],
  count: ['count', 'times', 'hits', 'timesseen', 'occurrences', 'sightings'],
  ttl: ['ttl', 'ttlseconds', 'timetolive', 'minttl', 'ttlmin'],
  maxTtl: ['maxttl', 'ttlmax'],
  customer: ['customer'],
  tlp: ['tlp'],
};

export type SightingColumn = keyof typeof SIGHTING_HEADINGS;

export function sightingIn(
  cell: (column: SightingColumn) => string,
): Omit<RawObservation, 'name' | 'type' | 'answer'> {
  const given = (column: SightingColumn): string | undefined => cell(column) || undefined;
  const [ttl, maxTtl] = [given('ttl'), given('maxTtl')].map((text) => (text ? parseTtl(text) : undefined));
  const [customer, tlp] = [given('customer'), given('tlp')];
  return {
    times: [cell('firstSeen'), cell('lastSeen')].filter(Boolean),
    count: given('count'),
    ttl,
    maxTtl,
    owner: customer || tlp ? { customer, tlp } : undefined,
  };
}

function parseTtl(cell: string): number {
  const seconds = wholeNumberIn(cell);
  return Number.isNaN(seconds) ? parseDuration(cell) : seconds;
}

/** Whether a line has a host among other cells, and so is a row rather than a title or a header. */
export function holdsHost(line: string): boolean {
  return DELIMITERS.some((delimiter) => {
    const values = valuesIn(line, delimiter);
    return values.length > 1 && values.some(isHostName);
  });
}

export function requireHeader<Name extends string>(
  sample: Sample,
  columns: Columns<Name>,
  wanted: string,
): Header<Name> {
  const header = findHeader(sample, columns);
  if (!header) throw new Failure('invalid', `the file has no header with the columns ${wanted}`);
  return header;
}

/** Any word is a valid name, so only one with a dot in it tells a host from a title or from prose. */
export function isHostName(text: string): boolean {
  return attempt(parseName, text)?.includes('.') ?? false;
}
