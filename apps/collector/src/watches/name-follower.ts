import { Injectable } from '@nestjs/common';
import { ChangesRequest, type ChangesResponse, type NewRecord } from '#contracts/subdomains/v1/subdomains';
import { contains, parseAddress, parsePrefix } from '#net';
import type { RequestContext } from '#runtime';
import { ownerSeenFrom } from '#tenancy';
import { Stores } from '../stores.js';
import { JournalFollower, runAll } from './journal-follower.js';
import { ListingChecker } from './listing-checker.js';
import { NameChecker, reportNamesInPrefix } from './name-checker.js';
import type { WatchState } from './storage/watch-state.js';
import { scopeOf, type StoredWatch } from './storage/watch.entity.js';
import { WatchRepository } from './storage/watch.repository.js';

const ENTRIES_AT_ONCE = 200;

/**
 * Follows the journal of the subdomains service. When an entry touches a watched domain, the whole domain is
 * compared again, so that names which changed through an alias are found too.
 */
@Injectable()
export class NameFollower extends JournalFollower {
  readonly field = 'namesPosition';

  constructor(
    private readonly stores: Stores,
    private readonly watches: WatchRepository,
    private readonly names: NameChecker,
    private readonly listings: ListingChecker,
  ) {
    super();
  }

  async head(context: RequestContext): Promise<number> {
    const [present] = await Array.fromAsync(this.stores.subdomains.changes(ChangesRequest.create(), context));
    return present!.position;
  }

  async compare(watch: StoredWatch, state: WatchState, context: RequestContext): Promise<void> {
    await this.listings.check(await this.names.compare(watch, state, context), state, context);
  }

  protected async read(
    after: number,
    watches: readonly StoredWatch[],
    context: RequestContext,
  ): Promise<void> {
    const touched = new Map<StoredWatch, NewRecord[][]>();
    let reached = after;
    const scope = { customer: '', everything: true };
    for await (const change of this.stores.subdomains.changes({ after, scope }, context)) {
      for (const [watch, records] of touchedBy(change, watches)) {
        touched.set(watch, [...(touched.get(watch) ?? []), records]);
      }
      if (change.lastPart) reached = change.position;
      if (reached - after >= ENTRIES_AT_ONCE) break;
    }
    await this.watches.skipTo(
      this.field,
      reached,
      watches.filter((watch) => !touched.has(watch)),
      context,
    );
    await runAll(touched, ([{ id }, records]) =>
      this.watches.withLock(id, context, async (watch, state) => {
        if (watch.namesPosition >= reached) return {};
        if (watch.kind === 'domain') await this.compare(watch, state, context);
        else await reportNamesInPrefix(records.flat(), state);
        return { namesPosition: reached };
      }),
    );
  }

  protected recover({ id }: StoredWatch, context: RequestContext): Promise<void> {
    return this.watches.withLock(id, context, async (watch, state) => {
      const namesPosition = await this.head(context);
      await this.compare(watch, state, context);
      return { namesPosition };
    });
  }
}

/** The watches that a change concerns and that may see it. A prefix watch comes with the records that point into it. */
function* touchedBy(
  { owner, names, records }: ChangesResponse,
  watches: readonly StoredWatch[],
): Generator<[StoredWatch, NewRecord[]]> {
  const domains = new Set<string>();
  for (const name of [...names, ...records.map((record) => record.name)]) {
    let dot = -1;
    do domains.add(name.slice(dot + 1));
    while ((dot = name.indexOf('.', dot + 1)) >= 0);
  }
  const pairs = (watches.some(({ kind }) => kind === 'prefix') ? records : [])
    .filter(({ type }) => type === 'A' || type === 'AAAA')
    .map((record) => ({ record, address: parseAddress(record.answer) }));
  for (const watch of watches) {
    if (!owner || !ownerSeenFrom(scopeOf(watch), owner)) continue;
    if (watch.kind === 'domain') {
      if (domains.has(watch.target)) yield [watch, []];
      continue;
    }
    const prefix = parsePrefix(watch.target);
    const inside = pairs.filter(({ address }) => contains(prefix, address));
    if (inside.length > 0) yield [watch, inside.map(({ record }) => record)];
  }
}
