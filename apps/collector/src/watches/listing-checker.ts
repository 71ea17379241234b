import { Injectable } from '@nestjs/common';
import type { Listing, Period } from '#contracts/reputation/v1/reputation';
import { CHUNK_RECORDS, chunksOf, type RequestContext } from '#runtime';
import { Stores } from '../stores.js';
import type { NamesByAddress } from './name-checker.js';
import type { KnownListing, WatchState } from './storage/watch-state.js';
import type { StoredWatch } from './storage/watch.entity.js';

type ListingPeriod = KnownListing & Period;

/** Compares what a watch knows with what the feeds list now. */
@Injectable()
export class ListingChecker {
  constructor(private readonly stores: Stores) {}

  /** Adds an event for each current listing of these addresses that the watch did not know. */
  async check(namesByAddress: NamesByAddress, state: WatchState, context: RequestContext): Promise<void> {
    const periods = await this.ofAddresses(namesByAddress.keys(), context);
    await reportListings(periods.filter(isOpen), namesByAddress, state);
  }

  /**
   * Catches up without the journal. Adds an event for all that was listed since the watch last followed it, even if
   * the listing has ended.
   */
  async catchUp(
    watch: StoredWatch,
    namesByAddress: NamesByAddress,
    state: WatchState,
    context: RequestContext,
  ): Promise<void> {
    const periods = await this.periodsOf(watch, namesByAddress.keys(), context);
    const since = watch.listingsFollowedAt;
    const open = periods.filter(isOpen);
    const ended = periods.filter(({ delistedAt }) => delistedAt > since);
    await state.removeListings(ended);
    for (const period of ended) if (period.firstSeen > since) addListingEvent(period, namesByAddress, state);
    await reportListings(open, namesByAddress, state);
    const current = new Set(open.map(identityOf));
    await state.removeListings((await state.listings()).filter((known) => !current.has(identityOf(known))));
  }

  /** Every period, open or ended, of a prefix watch's target, or of some addresses of a domain watch. */
  periodsOf(
    watch: StoredWatch,
    addresses: Iterable<string>,
    context: RequestContext,
  ): Promise<ListingPeriod[]> {
    return watch.kind === 'domain'
      ? this.ofAddresses(addresses, context)
      : this.ofPrefix(watch.target, context);
  }

  private async ofAddresses(all: Iterable<string>, context: RequestContext): Promise<ListingPeriod[]> {
    const periods: ListingPeriod[][] = [];
    for (const addresses of chunksOf(all)) {
      const { results } = await this.stores.reputation.lookup({ addresses, withPeriods: true }, context);
      periods.push(results.flatMap(({ listings }, index) => periodsOf(listings, addresses[index])));
    }
    return periods.flat();
  }

  private async ofPrefix(prefix: string, context: RequestContext): Promise<ListingPeriod[]> {
    const periods: ListingPeriod[][] = [];
    for (let offset = 0; ; offset += CHUNK_RECORDS) {
      const request = { prefixes: [prefix], offset, limit: CHUNK_RECORDS };
      const { listings } = await this.stores.reputation.findListings(request, context);
      periods.push(periodsOf(listings));
      if (listings.length < CHUNK_RECORDS) return periods.flat();
    }
  }
}

export async function reportListings(
  listings: readonly KnownListing[],
  namesByAddress: NamesByAddress,
  state: WatchState,
): Promise<void> {
  for (const listed of await state.addListings(listings)) addListingEvent(listed, namesByAddress, state);
}

function addListingEvent(
  { feed, address, prefix }: KnownListing,
  namesByAddress: NamesByAddress,
  state: WatchState,
): void {
  const names = namesByAddress.get(address);
  state.addEvent('new_listing', { feed, prefix, ...(names && { names, addresses: [address] }) });
}

function periodsOf(listings: readonly Listing[], address?: string): ListingPeriod[] {
  return listings.flatMap(({ feed, periods }) =>
    periods.map((period) => ({ ...period, feed, address: address ?? period.prefix })),
  );
}

export function isOpen({ delistedAt }: Period): boolean {
  return delistedAt === 0;
}

export function identityOf({ feed, address, prefix }: KnownListing): string {
  return `${feed} ${address} ${prefix}`;
}
