import type { StreamedSighting, StreamedSubdomain } from '#api';
import type { Views } from '../terminal/layout.js';
import { type Cell, timeCell } from '../terminal/table.js';

const COLUMNS = [
  'name',
  'cname',
  'address',
  'first_seen',
  'last_seen',
  'latest',
  'oldest',
  'live',
  'prefix',
  'asn',
  'as_name',
  'country',
  'listed',
  'formerly_listed',
  'seen_by',
] as const;

type Row = Record<(typeof COLUMNS)[number], string>;

export const VIEWS: Views<StreamedSubdomain> = {
  csvColumns: COLUMNS,
  csvRows: (record) => rowsOf(record).map((row) => COLUMNS.map((column) => row[column])),
  tableHeadings: ['NAME', 'ADDRESS', 'FIRST SEEN', 'LAST SEEN', 'NETWORK', 'COUNTRY', 'SEEN BY', 'NOTES'],
  tableRows: (record) => rowsOf(record).map(tableRow),
  fields: ({ name }) => [name],
};

/** A row for each address, or one row for a name that has none. */
function rowsOf(record: StreamedSubdomain): Row[] {
  const addresses: Partial<StreamedSighting>[] = [...(record.ipv4 ?? []), ...(record.ipv6 ?? [])];
  const nameAlone = { seen_at: [record.last_seen ?? 0, record.first_seen ?? 0] };
  return (addresses.length > 0 ? addresses : [nameAlone]).map((address: Partial<StreamedSighting>) => {
    const { seen_at = [], closest_prefix: network, reputation = [] } = address;
    const feeds = (current: boolean): string =>
      reputation.flatMap((listing) => (listing.current === current ? [listing.name] : [])).join(' ');
    return {
      name: record.name,
      cname: record.cname?.join(' ') ?? '',
      address: address.address ?? '',
      first_seen: timeCell(seen_at.at(-1)),
      last_seen: timeCell(seen_at[0]),
      latest: String(address.latest ?? ''),
      oldest: String(address.oldest ?? ''),
      live: String(address.live ?? ''),
      prefix: network?.prefix ?? '',
      asn: network?.asns?.map(({ asn }) => asn).join(' ') ?? '',
      as_name: network?.asns?.flatMap(({ name }) => name ?? []).join('; ') ?? '',
      country: network?.country ?? '',
      listed: feeds(true),
      formerly_listed: feeds(false),
      seen_by: record.seen_by?.join('; ') ?? '',
    };
  });
}

function tableRow(row: Row, index: number): Cell[] {
  const network = [row.prefix, row.asn.replace(/\d+/g, 'AS$&'), row.as_name];
  const notes = [
    index === 0 && row.cname && `alias of ${row.cname.replaceAll(' ', ' > ')}`,
    row.live === 'true' && 'live',
    row.listed && `listed: ${row.listed}`,
    row.formerly_listed && `once listed: ${row.formerly_listed}`,
  ];
  return [
    index === 0 ? row.name : '',
    { text: row.address, tone: row.listed ? 'bad' : undefined },
    row.first_seen.slice(0, 10),
    row.last_seen.slice(0, 10),
    network.filter(Boolean).join(' '),
    row.country,
    index === 0 ? row.seen_by : '',
    notes.filter(Boolean).join('; '),
  ];
}
