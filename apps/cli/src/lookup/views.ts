import type { Address, AnyLookup, CoveringRoutes, Listing, Network } from '#api';
import { formatDate } from '#net';
import { paint, type Tone } from '../terminal/colour.js';
import type { Views } from '../terminal/layout.js';
import { formatCount, printable } from '../terminal/messages.js';

/** A lookup's record, with addresses and networks in place of its references. */
export interface Answer
  extends Omit<AnyLookup, keyof CoveringRoutes<Network> | 'routes' | 'addresses'>, CoveringRoutes<Network> {
  routes?: Network[];
  addresses?: Address<Network>[];
}

const COLUMNS = [
  'query',
  'prefix',
  'asn',
  'as_name',
  'country',
  'holder',
  'abuse_email',
  'provider',
  'special_purpose',
  'listed',
  'formerly_listed',
  'notify',
];
const ITEMS_SHOWN = 10;

export const VIEWS: Views<Answer> = {
  csvColumns: COLUMNS,
  csvRows: (answer) => [cellsOf(answer)],
  tableHeadings: COLUMNS.map((column) => column.replace('_', ' ').toUpperCase()),
  tableRows: (answer) => [[{ text: subjectOf(answer), tone: toneOf(answer) }, ...cellsOf(answer).slice(1)]],
  fields: cellsOf,
};

/** All of one answer, as labelled lines. */
export function description(answer: Answer): string {
  const { allocation, holder, provider, location } = answer;
  const coordinates = location?.latitude === undefined ? '' : `(${location.latitude}, ${location.longitude})`;
  const sections: Record<string, readonly string[]> = {
    Network: (answer.prefixes ?? []).filter(({ sources }) => sources).map(networkLine),
    Purpose: [joined(answer.special_purpose)],
    Location: [joined(location?.city, location?.region, answer.country, coordinates)],
    Allocation: [
      joined(allocation?.prefix, allocation?.rir, allocation?.country, allocation?.status, allocation?.date),
    ],
    Holder: [joined(holder?.name, holder?.network_name, holder?.resource)],
    Abuse: [joined(holder?.abuse_email)],
    Provider: [joined(provider?.name, provider?.service, provider?.region)],
    Company: (answer.companies ?? []).map(({ name }) => name),
    Notify: (answer.contacts ?? []).map(({ name, email, reason }) => joined(name, email, `(${reason})`)),
    'Seen by': [answer.seen_by?.join(', ') ?? ''],
    Addresses: (answer.addresses ?? []).map(({ address, closest_prefix: network }) =>
      joined(address, network && networkLine(network)),
    ),
    Routes: firstFew((answer.routes ?? []).map(networkLine), answer.routes_total),
    Listings:
      answer.reputation?.map(listingLine) ??
      firstFew((answer.listings ?? []).map(listingLine), answer.listings_total),
    Names: firstFew(
      (answer.names ?? []).map(({ name, last_seen }) => joined(name, `last seen ${formatDate(last_seen)}`)),
      answer.names_total,
    ),
  };
  const lines = Object.entries(sections).flatMap(([label, texts]) =>
    texts.filter(Boolean).map((text, index) => `  ${(index === 0 ? label : '').padEnd(12)}${text}`),
  );
  const title = printable(joined(subjectOf(answer), answer.asn === undefined ? '' : answer.name));
  return [paint(title, toneOf(answer) ?? 'heading'), ...lines.map(printable)]
    .map((line) => `${line}\n`)
    .join('');
}

function toneOf({ reputation }: Answer): Tone | undefined {
  return reputation?.some(({ current }) => current) ? 'bad' : undefined;
}

function cellsOf(answer: Answer): string[] {
  const { closest_prefix: network, holder, provider } = answer;
  const systems = answer.asn === undefined ? (network?.asns ?? []) : [{ asn: answer.asn, name: answer.name }];
  const listings = answer.reputation ?? answer.listings ?? [];
  const feeds = (current: boolean): string =>
    [...new Set(listings.filter((one) => one.current === current).map(({ name }) => name))].join(' ');
  return [
    subjectOf(answer),
    network?.sources ? network.prefix : '',
    systems.map(({ asn }) => asn).join(' '),
    systems.flatMap(({ name }) => name ?? []).join('; '),
    answer.country ?? answer.allocation?.country ?? '',
    holder?.name ?? '',
    holder?.abuse_email ?? '',
    [provider?.name, provider?.service, provider?.region].filter(Boolean).join(' '),
    answer.special_purpose ?? '',
    feeds(true),
    feeds(false),
    answer.contacts?.[0]?.email ?? answer.contacts?.[0]?.name ?? '',
  ];
}

function subjectOf({ address, prefix, asn, name = '' }: Answer): string {
  return address ?? prefix ?? (asn === undefined ? name : `AS${asn}`);
}

function networkLine({ prefix, asns = [], rir, sources = [] }: Network): string {
  const origins = asns.map(({ asn, name = '' }) => `AS${asn} ${name}`.trim()).join(', ');
  return joined(prefix, origins, rir, sources.includes('route') ? '' : `(${sources.join(', ')})`);
}

function listingLine({ name, current, first_seen, last_seen, prefix, reference }: Listing): string {
  return joined(
    name,
    current ? 'listed' : 'delisted',
    prefix,
    `${formatDate(first_seen)} to ${formatDate(last_seen)}`,
    reference,
  );
}

/** The first few lines, and how many more there are. */
function firstFew(lines: readonly string[], total: number | null | undefined): string[] {
  const shown = lines.slice(0, ITEMS_SHOWN);
  if (total === null) return [...shown, 'and over 100,000 more'];
  return (total ?? 0) > shown.length ? [...shown, `and ${formatCount(total! - shown.length)} more`] : shown;
}

function joined(...parts: (string | undefined)[]): string {
  return parts.filter(Boolean).join('  ');
}
