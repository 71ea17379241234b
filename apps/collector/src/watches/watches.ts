import { randomBytes } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import type {
  CreateWatchRequest,
  GetWatchRequest,
  ListEventsRequest,
  ListEventsResponse,
  ListWatchesRequest,
} from '#contracts/collector/v1/watches';
import type { Owner } from '#contracts/tenancy/v1/tenancy';
import { type DomainName, parseDomain } from '#net';
import { Clock, Failure, invalidField, type RequestContext } from '#runtime';
import { Outbound } from '../outbound/outbound.js';
import { ListingFollower } from './listing-follower.js';
import { NameFollower } from './name-follower.js';
import { describeEvent } from './storage/event.entity.js';
import { EventRepository } from './storage/event.repository.js';
import type { WatchState } from './storage/watch-state.js';
import { ownerOf, type StoredWatch } from './storage/watch.entity.js';
import { visibleTo, WatchRepository } from './storage/watch.repository.js';
import { idFrom, intervalFrom, targetFrom, viewerFrom, webhookFrom } from './watch-requests.js';
import { newSecret } from './webhooks.js';

const MAX_EVENTS = 1000;

/** What a user can do with watches: create, read, run and delete them, and list their events. */
@Injectable()
export class Watches {
  constructor(
    private readonly watches: WatchRepository,
    private readonly events: EventRepository,
    private readonly names: NameFollower,
    private readonly listings: ListingFollower,
    private readonly outbound: Outbound,
    private readonly clock: Clock,
  ) {}

  async create(request: CreateWatchRequest, context: RequestContext): Promise<StoredWatch> {
    const { customer, keyId, everything } = viewerFrom(request.watcher);
    const now = this.clock.seconds();
    const watch: StoredWatch = {
      id: randomBytes(6).toString('hex'),
      ...targetFrom(request.target),
      customer,
      keyId,
      // Every key of a customer sees that customer's watches, so such a watch must not see more than the customer
      // does.
      seesEverything: everything && customer === '',
      intervalSeconds: intervalFrom(request.interval),
      webhookUrl: await webhookFrom(request.webhook, this.outbound.guard),
      webhookSecret: request.webhook && newSecret(),
      createdAt: now,
      nextRunAt: now,
      lastRunAt: 0,
      lastError: '',
      // The positions are read before the baseline is taken, so that no change falls between the two.
      namesPosition: await this.names.head(context),
      listingsPosition: await this.listings.head(context),
      listingsFollowedAt: now,
    };
    const takeBaseline = async (state: WatchState): Promise<void> => {
      await this.names.compare(watch, state, context);
      await this.listings.compare(watch, state, context);
    };
    await this.watches.create(watch, takeBaseline, context);
    return watch;
  }

  list({ watcher }: ListWatchesRequest, context: RequestContext): Promise<StoredWatch[]> {
    return this.watches.find(visibleTo(viewerFrom(watcher)), context);
  }

  async get({ watcher, id }: GetWatchRequest, context: RequestContext): Promise<StoredWatch> {
    const [watch] = await this.watches.find(
      { ...visibleTo(viewerFrom(watcher)), id: idFrom('id', id) },
      context,
    );
    if (!watch) throw new Failure('not_found', `there is no watch with the ID ${id}`);
    return watch;
  }

  async delete(request: GetWatchRequest, context: RequestContext): Promise<StoredWatch> {
    const watch = await this.get(request, context);
    await this.watches.delete(watch.id, context);
    return watch;
  }

  async runNow(request: GetWatchRequest, context: RequestContext): Promise<StoredWatch> {
    const watch = await this.get(request, context);
    watch.nextRunAt = this.clock.seconds();
    await this.watches.update({ id: watch.id }, { nextRunAt: watch.nextRunAt }, context);
    return watch;
  }

  /** Each watched domain, once for each of its owners. */
  async watchedDomains(context: RequestContext): Promise<{ domain: DomainName; owner: Owner }[]> {
    const watches = await this.watches.find({ kind: 'domain' }, context);
    const distinct = new Map(watches.map((watch) => [`${watch.target} ${watch.customer}`, watch]));
    return Array.from(distinct.values(), (watch) => ({
      domain: parseDomain(watch.target),
      owner: ownerOf(watch),
    }));
  }

  async listEvents(request: ListEventsRequest, context: RequestContext): Promise<ListEventsResponse> {
    const { watcher, watchId, after } = request;
    const limit = request.limit || MAX_EVENTS;
    if (limit > MAX_EVENTS) throw invalidField('limit', `${limit} is more than ${MAX_EVENTS}`);
    const watches = watchId
      ? [await this.get({ watcher, id: idFrom('watch_id', watchId) }, context)]
      : await this.list(request, context);
    const byId = new Map(watches.map((watch) => [watch.id, watch]));
    const found = await this.events.list([...byId.keys()], after, limit + 1, context);
    const events = found.slice(0, limit).map((event) => describeEvent(event, byId.get(event.watchId)!));
    return { events, more: found.length > limit };
  }
}
