import type {
  FindListingsRequest,
  FindListingsResponse,
  Listing,
  LookupRequest,
  LookupResponse,
  Period,
} from '#contracts/reputation/v1/reputation';
import { addressOf, comparePrefixes, outermost, parsePrefix, type Prefix } from '#net';
import { invalidField, parseEach } from '#runtime';
import { addressesFrom, type Period as StoredPeriod, type SeriesTable } from '#snapshots';
import type { CachedFeed } from './feed-snapshots.js';
import { periodsOf } from './periods.js';

const MAX_PREFIXES = 100_000;
const MAX_LISTINGS = 10_000;

/** Finds each address's listings: one for each feed that has ever listed it. */
export function lookUp(request: LookupRequest, feeds: readonly CachedFeed[]): LookupResponse {
  const { at = Infinity, withPeriods } = request;
  const results = addressesFrom(request.addresses).map((address) => {
    const listings: Listing[] = [];
    for (const feed of feeds) {
      const table = feed.tables.find(({ series }) => series.family === address.family);
      const stored = table?.covering(address);
      if (!table || !stored?.length) continue;
      const periods = periodsByPrefix(feed, table, stored, at).flatMap((history) => history.periods);
      if (periods.length > 0) listings.push(listingOf(feed, periods, withPeriods));
    }
    return { listings };
  });
  return { results };
}

/** Finds a page of the listed prefixes that overlap the given ones, current listings first. */
export function findListings(
  request: FindListingsRequest,
  feeds: readonly CachedFeed[],
): FindListingsResponse {
  const { prefixes, at = Infinity, offset, limit } = request;
  if (prefixes.length > MAX_PREFIXES) {
    throw invalidField('prefixes', `a search takes ${MAX_PREFIXES} at most, and this has ${prefixes.length}`);
  }
  if (limit > MAX_LISTINGS) throw invalidField('limit', `${limit} is more than ${MAX_LISTINGS}`);
  const asked = outermost(parseEach('prefixes', prefixes, parsePrefix));
  const found = feeds.flatMap((feed) =>
    feed.tables.flatMap((table) =>
      periodsByPrefix(feed, table, overlapping(table, asked), at)
        .filter(({ periods }) => periods.length > 0)
        .map(({ prefix, periods }) => ({ feed, prefix, periods, current: periods.some(isOpen) })),
    ),
  );
  found.sort((a, b) => Number(b.current) - Number(a.current) || comparePrefixes(a.prefix, b.prefix));
  return {
    listings: found.slice(offset, offset + limit).map(({ feed, periods }) => listingOf(feed, periods, true)),
    total: found.length,
  };
}

/** The periods that overlap any of some disjoint prefixes. A wide entry that covers several of them appears once. */
function overlapping(table: SeriesTable, prefixes: readonly Prefix[]): StoredPeriod[] {
  const inside: StoredPeriod[] = [];
  const around = new Map<string, StoredPeriod>();
  for (const prefix of prefixes) {
    if (prefix.family !== table.series.family) continue;
    for (const period of table.within(prefix)) inside.push(period);
    for (const period of table.covering(addressOf(prefix.family, prefix.first))) {
      if (period.prefix.length < prefix.length) around.set(`${period.prefix.text} ${period.since}`, period);
    }
  }
  return [...inside, ...around.values()];
}

/** Groups stored periods by prefix, and adds the feed's own dates and references to them. */
function periodsByPrefix(
  { notes }: CachedFeed,
  table: SeriesTable,
  stored: readonly StoredPeriod[],
  at: number,
): { prefix: Prefix; periods: Period[] }[] {
  return Array.from(
    Map.groupBy(stored, ({ prefix }) => prefix.text),
    ([text, same]) => ({
      prefix: same[0]!.prefix,
      periods: periodsOf(table, same, notes.get(text) ?? [], at),
    }),
  );
}

/** Merges a feed's periods into one listing. They must come most specific prefix first, so that it wins a tie. */
function listingOf(feed: CachedFeed, periods: readonly Period[], withPeriods: boolean): Listing {
  const last = periods.reduce((best, period) => (endOf(period) > endOf(best) ? period : best));
  return {
    feed: feed.name,
    category: feed.category,
    current: isOpen(last),
    firstSeen: Math.min(...periods.map(({ firstSeen }) => firstSeen)),
    lastSeen: Math.max(...periods.map(({ lastSeen }) => lastSeen)),
    prefix: last.prefix,
    reference: last.reference,
    periods: withPeriods ? joinAdjacent(periods) : [],
  };
}

/** Joins periods that overlap or touch, since an address that moves between listed prefixes was never delisted. */
function joinAdjacent(periods: readonly Period[]): Period[] {
  const joined: Period[] = [];
  for (const period of periods.toSorted((a, b) => a.firstSeen - b.firstSeen)) {
    const earlier = joined.at(-1);
    if (!earlier || period.firstSeen > endOf(earlier)) {
      joined.push(period);
      continue;
    }
    const outlasts =
      endOf(period) === endOf(earlier)
        ? lengthOf(period) > lengthOf(earlier)
        : endOf(period) > endOf(earlier);
    joined[joined.length - 1] = {
      ...(outlasts ? period : earlier),
      firstSeen: earlier.firstSeen,
      lastSeen: Math.max(earlier.lastSeen, period.lastSeen),
    };
  }
  return joined;
}

const isOpen = ({ delistedAt }: Period): boolean => delistedAt === 0;
const endOf = ({ delistedAt }: Period): number => delistedAt || Infinity;
const lengthOf = ({ prefix }: Period): number => parsePrefix(prefix).length;
