import { isDeepStrictEqual } from 'node:util';
import { Injectable } from '@nestjs/common';
import type { Finding } from '#contracts/collector/v1/watches';
import type { RequestContext } from '#runtime';
import { runAll } from './journal-follower.js';
import { identityOf, isOpen, ListingChecker } from './listing-checker.js';
import { ListingFollower } from './listing-follower.js';
import { NameChecker } from './name-checker.js';
import { NameFollower } from './name-follower.js';
import { EventRepository } from './storage/event.repository.js';
import type { KnownListing, WatchState } from './storage/watch-state.js';
import type { StoredWatch } from './storage/watch.entity.js';
import { WatchRepository } from './storage/watch.repository.js';

type AddressesByName = ReadonlyMap<string, ReadonlySet<string>>;

/** Takes from the watches what has been taken from the stores. */
@Injectable()
export class WatchRetractions {
  constructor(
    private readonly watches: WatchRepository,
    private readonly events: EventRepository,
    private readonly nameFollower: NameFollower,
    private readonly listingFollower: ListingFollower,
    private readonly names: NameChecker,
    private readonly listings: ListingChecker,
  ) {}

  /**
   * Call this after an undo or a forget. Each watch stops knowing what is no longer stored, so that a true sighting of it
   * is news. Its events about such things are removed, from the time `since` on.
   */
  async follow(since: number, context: RequestContext): Promise<void> {
    const watches = await this.watches.find({}, context);
    if (watches.length === 0) return;
    await this.catchUp(context);
    await runAll(watches, ({ id }) =>
      this.watches.withLock(id, context, async (watch, state) => {
        await this.nameFollower.compare(watch, state, context);
        await this.correct(watch, state, since, context);
        return {};
      }),
    );
  }

  async pruneEvents(
    before: number,
    customer: string,
    dryRun: boolean,
    context: RequestContext,
  ): Promise<number> {
    const watches = await this.watches.find(customer ? { customer } : {}, context);
    return this.events.prune(
      watches.map(({ id }) => id),
      before,
      dryRun,
      context,
    );
  }

  /** Journal entries that were read later would bring the retracted data back to the watches. */
  private async catchUp(context: RequestContext): Promise<void> {
    for (const follower of [this.nameFollower, this.listingFollower]) {
      const head = await follower.head(context);
      for (;;) {
        const behind = (await this.watches.find({}, context)).filter((watch) => watch[follower.field] < head);
        if (behind.length === 0) break;
        await follower.follow(behind, context);
      }
    }
  }

  private async correct(
    watch: StoredWatch,
    state: WatchState,
    since: number,
    context: RequestContext,
  ): Promise<void> {
    const stored = await this.names.stored(watch, context);
    const isGone = ({ name, address }: { name: string; address: string }): boolean =>
      address === '' ? !stored.has(name) : !stored.get(name)?.has(address);
    await state.removeNames((await state.names()).filter(isGone));

    const addresses = new Set(stored.values().flatMap((some) => some));
    const periods = await this.listings.periodsOf(watch, addresses, context);
    const open = new Set(periods.filter(isOpen).map(identityOf));
    await state.removeListings((await state.listings()).filter((known) => !open.has(identityOf(known))));

    const listed = new Set(periods.map(listingOf));
    for (const { id, finding } of await state.events(since)) {
      const corrected = whatHolds(finding, stored, listed);
      if (!isDeepStrictEqual(corrected, finding)) await state.correctEvent(id, corrected);
    }
  }
}

function listingOf({ feed, address }: Pick<KnownListing, 'feed' | 'address'>): string {
  return `${feed} ${address}`;
}

/** The part of an event that the stores still bear out, if any. */
function whatHolds(
  finding: Finding,
  stored: AddressesByName,
  listed: ReadonlySet<string>,
): Finding | undefined {
  const { type, feed, prefix, addresses } = finding;
  if (type === 'new_listing') {
    const [address] = addresses;
    if (!listed.has(listingOf({ feed, address: address ?? prefix }))) return undefined;
    const names = finding.names.filter((name) => stored.get(name)?.has(address!));
    return address === undefined || names.length > 0 ? { ...finding, names } : undefined;
  }
  const own = stored.get(finding.names[0]!);
  const kept = addresses.filter((address) => own?.has(address));
  if (!own || (kept.length === 0 && type !== 'new_subdomain')) return undefined;
  return { ...finding, addresses: kept, previous: finding.previous.filter((address) => own.has(address)) };
}
