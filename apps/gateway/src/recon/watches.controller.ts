import { Controller } from '@nestjs/common';
import type * as api from '#api';
import type { Watch, Watcher, WatchEvent } from '#contracts/collector/v1/watches';
import { Role } from '#contracts/ratelimit/v1/ratelimit';
import { Failure } from '#runtime';
import { scopeOf } from '../access/caller.js';
import { Backends } from '../backends/backends.js';
import type { Exchange } from '../http/exchange.js';
import type { Input } from '../http/parameters.js';
import { Route } from '../http/route.js';
import { envelope } from './envelope.js';

@Controller()
export class WatchesController {
  constructor(private readonly backends: Backends) {}

  @Route('POST /v1/watches')
  async create(exchange: Exchange, { body }: Input<'POST /v1/watches'>): Promise<api.Envelope<api.NewWatch>> {
    const { target, interval, webhook } = body;
    if (webhook && exchange.caller.role !== Role.ADMIN) {
      throw new Failure('forbidden', 'setting a webhook needs a key with the admin role');
    }
    const request = {
      watcher: watcherOf(exchange),
      target,
      interval: interval ?? undefined,
      webhook: webhook ?? '',
    };
    const { watch, secret } = await this.backends.watches.createWatch(request, exchange.context);
    exchange.reply.header('Cache-Control', 'no-store');
    return envelope(exchange, [{ ...renderWatch(watch!), secret: secret || null }]);
  }

  @Route('GET /v1/watches')
  async list(exchange: Exchange): Promise<api.Envelope<api.Watch>> {
    const request = { watcher: watcherOf(exchange) };
    const { watches } = await this.backends.watches.listWatches(request, exchange.context);
    return envelope(exchange, watches.map(renderWatch));
  }

  @Route('GET /v1/watches/{id}')
  show(exchange: Exchange, { path }: Input<'GET /v1/watches/{id}'>): Promise<api.Envelope<api.Watch>> {
    return this.callOnWatch(exchange, 'getWatch', path.id);
  }

  @Route('DELETE /v1/watches/{id}')
  delete(exchange: Exchange, { path }: Input<'DELETE /v1/watches/{id}'>): Promise<api.Envelope<api.Watch>> {
    return this.callOnWatch(exchange, 'deleteWatch', path.id);
  }

  @Route('POST /v1/watches/{id}/run')
  run(exchange: Exchange, { path }: Input<'POST /v1/watches/{id}/run'>): Promise<api.Envelope<api.Watch>> {
    return this.callOnWatch(exchange, 'runWatch', path.id);
  }

  @Route('GET /v1/watches/{id}/events')
  eventsOfOne(
    exchange: Exchange,
    { path, query }: Input<'GET /v1/watches/{id}/events'>,
  ): Promise<api.Envelope<api.WatchEvent>> {
    return this.events(exchange, query, path.id);
  }

  @Route('GET /v1/events')
  eventsOfAll(exchange: Exchange, { query }: Input<'GET /v1/events'>): Promise<api.Envelope<api.WatchEvent>> {
    return this.events(exchange, query);
  }

  private async callOnWatch(
    exchange: Exchange,
    rpc: 'getWatch' | 'deleteWatch' | 'runWatch',
    id: string,
  ): Promise<api.Envelope<api.Watch>> {
    const request = { watcher: watcherOf(exchange), id };
    const { watch } = await this.backends.watches[rpc](request, exchange.context);
    return envelope(exchange, [renderWatch(watch!)]);
  }

  private async events(
    exchange: Exchange,
    { cursor = 0, limit }: api.EventsQuery,
    watchId = '',
  ): Promise<api.Envelope<api.WatchEvent>> {
    const request = { watcher: watcherOf(exchange), watchId, after: cursor, limit };
    const { events, more } = await this.backends.watches.listEvents(request, exchange.context);
    const meta = { total: null, next_cursor: more ? String(events.at(-1)!.id) : null };
    return envelope(exchange, events.map(renderEvent), meta);
  }
}

function watcherOf({ caller }: Exchange): Watcher {
  return { scope: scopeOf(caller), keyId: caller.keyId };
}

function renderWatch(watch: Watch): api.Watch {
  return {
    id: watch.id,
    kind: watch.kind,
    target: watch.target,
    customer: watch.customer || null,
    interval: watch.interval,
    webhook: watch.webhook || null,
    created_at: watch.createdAt,
    next_run_at: watch.nextRunAt,
    last_run_at: watch.lastRunAt || null,
    last_error: watch.lastError || null,
  };
}

function renderEvent({ id, watchId, target, at, finding, delivery }: WatchEvent): api.WatchEvent {
  const { type, names, addresses, previous, feed, prefix } = finding!;
  return {
    id: String(id),
    watch_id: watchId,
    target,
    at,
    type,
    names,
    addresses,
    previous,
    feed: feed || null,
    prefix: prefix || null,
    delivery: delivery
      ? {
          state: delivery.state,
          attempts: delivery.attempts,
          next_attempt_at: delivery.nextAttemptAt || null,
          delivered_at: delivery.deliveredAt || null,
          last_error: delivery.lastError || null,
        }
      : null,
  };
}
