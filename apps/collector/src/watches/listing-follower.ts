import { Injectable } from '@nestjs/common';
import type { SnapshotChange } from '#contracts/snapshot/v1/snapshot';
import { lastOf, parseAddress, parsePrefix, type Prefix, prefixAround } from '#net';
import { Clock, type RequestContext } from '#runtime';
import { Stores } from '../stores.js';
import { JournalFollower, runAll } from './journal-follower.js';
import { ListingChecker, reportListings } from './listing-checker.js';
import { NameChecker, type NamesByAddress } from './name-checker.js';
import type { KnownListing, WatchState } from './storage/watch-state.js';
import type { StoredWatch } from './storage/watch.entity.js';
import { WatchRepository } from './storage/watch.repository.js';

const ENTRIES_AT_ONCE = 20;

/**
 * Follows the journal of the reputation service one snapshot at a time, so that a listing is reported even if the
 * next snapshot ends it.
 */
@Injectable()
export class ListingFollower extends JournalFollower {
  readonly field = 'listingsPosition';

  constructor(
    private readonly stores: Stores,
    private readonly watches: WatchRepository,
    private readonly names: NameChecker,
    private readonly listings: ListingChecker,
    private readonly clock: Clock,
  ) {
    super();
  }

  async head(context: RequestContext): Promise<number> {
    const [present] = await Array.fromAsync(this.stores.reputation.changes({}, context));
    return present!.change!.position;
  }

  async compare(watch: StoredWatch, state: WatchState, context: RequestContext): Promise<void> {
    await this.listings.catchUp(watch, await this.namesByAddress(watch, context), state, context);
  }

  protected async read(
    after: number,
    watches: readonly StoredWatch[],
    context: RequestContext,
  ): Promise<void> {
    let entry = new FeedChange();
    for await (const { change } of this.stores.reputation.changes({ after }, context)) {
      entry.take(change!);
      const { lastPart, position } = change!;
      if (!lastPart) continue;
      if (entry.isEmpty) await this.watches.skipTo(this.field, position, watches, context);
      else await runAll(watches, this.changeApplier(entry, position, context));
      if (position - after >= ENTRIES_AT_ONCE) return;
      entry = new FeedChange();
    }
  }

  protected recover({ id, listingsPosition: lost }: StoredWatch, context: RequestContext): Promise<void> {
    return this.watches.withLock(id, context, async (watch, state) => {
      if (watch.listingsPosition !== lost) return {};
      const listingsPosition = await this.head(context);
      await this.compare(watch, state, context);
      return { listingsPosition, listingsFollowedAt: this.clock.seconds() };
    });
  }

  private changeApplier(
    entry: FeedChange,
    position: number,
    context: RequestContext,
  ): (watch: StoredWatch) => Promise<void> {
    return ({ id }) =>
      this.watches.withLock(id, context, async (watch, state) => {
        if (watch.listingsPosition >= position) return {};
        const namesByAddress = await this.namesByAddress(watch, context);
        const added =
          watch.kind === 'domain'
            ? entry.covering(namesByAddress.keys())
            : entry.overlapping(parsePrefix(watch.target));
        // Additions come first, so that an address that only moves to another entry is not reported as newly
        // listed.
        await (entry.isRetraction ? state.addListings(added) : reportListings(added, namesByAddress, state));
        await state.removeListings((await state.listings()).filter((known) => entry.ends(known)));
        return { listingsPosition: position, listingsFollowedAt: this.clock.seconds() };
      });
  }

  private async namesByAddress(watch: StoredWatch, context: RequestContext): Promise<NamesByAddress> {
    return watch.kind === 'domain' ? this.names.namesByAddress(watch, context) : new Map();
  }
}

/**
 * What one snapshot changed in a feed's current listings. A snapshot that arrives late changes only history, and is
 * ignored.
 */
class FeedChange {
  /** A listing that comes back because its end was undone is no news. */
  isRetraction = false;
  private readonly added = new Map<string, Prefix>();
  private readonly retired = new Set<string>();
  private readonly lengths = { 4: new Set<number>(), 6: new Set<number>() };
  private feed = '';

  take({ source, newest, retraction, added, retired }: SnapshotChange): void {
    if (!newest) return;
    this.feed = source;
    this.isRetraction = retraction;
    for (const text of retired) this.retired.add(text);
    for (const prefix of added.map(parsePrefix)) {
      this.added.set(prefix.text, prefix);
      this.lengths[prefix.family].add(prefix.length);
    }
  }

  get isEmpty(): boolean {
    return this.added.size + this.retired.size === 0;
  }

  ends({ feed, prefix }: KnownListing): boolean {
    return feed === this.feed && this.retired.has(prefix) && !this.added.has(prefix);
  }

  covering(addresses: Iterable<string>): KnownListing[] {
    return [...addresses].flatMap((text) => {
      const address = parseAddress(text);
      return Array.from(this.lengths[address.family], (length) => prefixAround(address, length).text)
        .filter((prefix) => this.added.has(prefix))
        .map((prefix) => ({ feed: this.feed, address: text, prefix }));
    });
  }

  overlapping(watched: Prefix): KnownListing[] {
    const last = lastOf(watched);
    return this.added
      .values()
      .filter((one) => one.family === watched.family && one.first <= last && lastOf(one) >= watched.first)
      .map(({ text }) => ({ feed: this.feed, address: text, prefix: text }))
      .toArray();
  }
}
