import { isIP } from 'node:net';
import { attempt, Malformed, parsePrefix } from '#net';
import { invalidField } from '#runtime';
import type { Input } from '../../input/input.js';
import { DELIMITERS, valuesIn } from '../../input/rows.js';
import type { Sample } from '../../input/sample.js';
import { type Columns, findHeader, readTable } from '../../input/table.js';
import { prefixesOf } from '../../values/ranges.js';
import { HOST_HEADINGS } from '../dns/host-columns.js';
import type { Format } from '../format.js';

const HEADINGS = {
  address:
    'cidr prefix ipprefix iprange network netblock subnet range ip ips ipaddress ipaddr address ipv4 ipv6 srcip sourceip dstip indicator ioc'.split(
      ' ',
    ),
  start: ['startip', 'ipstart', 'firstip', 'ipfrom', 'startaddress', 'start'],
  end: ['endip', 'ipend', 'lastip', 'ipto', 'endaddress', 'end'],
  length: ['prefixlength', 'prefixlen', 'masklength', 'netmask', 'mask'],
  firstSeen: ['firstseen', 'firstseenutc', 'dateadded', 'added'],
  lastSeen: ['lastseen', 'lastseenutc', 'lastonline', 'lastreportedat'],
  reference: ['reference', 'ref', 'malware', 'reason', 'comment', 'description'],
  service: ['service'],
  region: ['region'],
  host: HOST_HEADINGS,
};

type Column = keyof typeof HEADINGS;
export type Cell = (column: Column) => string;

// Text after ";" is not a remark if it is the end of a range or a prefix length, which is how a spreadsheet saves
// those.
const REMARK = /(?:#|\/\/|;(?!\s*(?:\d{1,3}|[\d.]{7,}|[\da-f]*:[\da-f:]+)\s*(?:;|$))).*/i;

const isEntry = (text: string): boolean => attempt(prefixesOf, text) !== undefined;

const COLUMNS: Columns<Column> = {
  headings: HEADINGS,
  isHeader: (found) => found.has('address') || (found.has('start') && found.has('end')),
  isRecord: (line) =>
    isEntry(entryIn(line)) || DELIMITERS.some((delimiter) => valuesIn(line, delimiter).some(isEntry)),
};

/** Any list of addresses, prefixes or ranges. The file does not say what it lists, so the options must. */
export const addresses: Format<'feed'> = {
  name: 'addresses',
  kinds: ['feed'],
  generic: true,

  recognises: isAddressList,

  readAs({ feed, provider }, sample) {
    if (provider) return providerRanges;
    if (feed || sample.commentField('Recon-Feed')) return addresses;
    throw invalidField(
      'feed',
      "a bare list of addresses says nothing of what it lists: give --feed NAME for a blocklist, or --provider NAME for a provider's ranges",
    );
  },

  read(input, sink) {
    const { sample } = input;
    sink.describe({
      source: sample.commentField('Recon-Feed'),
      category: sample.commentField('Recon-Category'),
      time: sample.commentField('Recon-Date'),
    });
    return readAddresses(input, (entry, cell) => {
      const reference = cell('reference').replace(/\s+/g, ' ');
      sink.feed.entry(entry, { firstSeen: cell('firstSeen'), lastSeen: cell('lastSeen'), reference });
    });
  },
};

const providerRanges: Format<'provider'> = {
  name: addresses.name,
  kinds: ['provider'],

  recognises: isAddressList,

  read(input, sink) {
    sink.describe({ time: input.sample.commentField('Recon-Date') });
    return readAddresses(input, (entry, cell) => {
      for (const { text } of prefixesOf(entry)) {
        sink.provider.range({ prefix: text, service: cell('service'), region: cell('region') });
      }
    });
  },
};

/** A table that also has names is DNS data. */
function isAddressList(sample: Sample): boolean {
  const header = headerOf(sample);
  if (header) return !header.positions.has('host') && sample.linesMatch(COLUMNS.isRecord);
  return sample.shareOfLines((line) => isEntry(entryIn(line))) >= 0.5;
}

/** Each address, prefix or range, with the rest of its row where the file is a table. */
function readAddresses(input: Input, read: (entry: string, cell: Cell) => void): Promise<void> {
  const header = headerOf(input.sample);
  if (header) return readTable(input, header, (cell) => read(entryOf(cell), cell));
  const after = findHeader(input.sample, COLUMNS)?.line;
  const heading = after && input.sample.rawLines[after - 1]!.trim();
  return input.lines((line) => {
    if (line === heading) return;
    const entry = entryIn(line);
    if (input.inUnterminatedLine && hasCutLength(entry))
      throw new Malformed(line, 'has lost part of its length');
    if (entry !== '') read(entry, () => '');
  });
}

/** A single column with a heading is read as a plain list, because its lines may still have remarks. */
function headerOf(sample: Sample): ReturnType<typeof findHeader<Column>> {
  const header = findHeader(sample, COLUMNS);
  const isTable =
    header && header.cells.length > 1 && sample.linesMatch((line) => line.includes(header.delimiter));
  return isTable ? header : undefined;
}

function entryOf(cell: Cell): string {
  if (isIP(cell('start')) || !cell('address')) return `${cell('start')}-${cell('end')}`;
  const length = cell('length').replace(/^\//, '');
  return length && !cell('address').includes('/') ? `${cell('address')}/${length}` : cell('address');
}

function entryIn(line: string): string {
  return line.replace(REMARK, '').replace(/^[\s",]+|(?<![\s",])[\s",]+$/g, '');
}

/** Cut from "/24" to "/2", a last line would list a quarter of the Internet. */
function hasCutLength(entry: string): boolean {
  return /\/\d$/.test(entry) && parsePrefix(entry).text !== entry;
}
