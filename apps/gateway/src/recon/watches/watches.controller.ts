import { Controller, Delete, Get, HttpCode, Param, Post } from '@nestjs/common';
import type { Watcher } from '#contracts/collector/v1/watches';
import { Role } from '#contracts/ratelimit/v1/ratelimit';
import { Failure } from '#runtime';
import { Access } from '../../access/access-rule.js';
import { scopeOf } from '../../access/caller.js';
import { Backends } from '../../backends/backends.js';
import { jsonBodyOf } from '../../http/body.js';
import { CurrentExchange, Exchange } from '../../http/exchange.js';
import { noQuery, parseParameters } from '../../http/parameters.js';
import { Area, Describe } from '../../openapi/describe.js';
import { asked, type Envelope, envelope } from '../envelope.js';
import { eventsQuery, newWatchBody } from './watch-parameters.js';
import { renderEvent, renderWatch } from './watch-rendering.js';

@Controller('v1')
@Area('Watches')
@Access('reader')
export class WatchesController {
  constructor(private readonly backends: Backends) {}

  @Post('watches')
  @Access('writer')
  @Describe('Watch a domain or a prefix', { body: newWatchBody, reply: 'newWatch' })
  async create(@CurrentExchange() exchange: Exchange): Promise<Envelope> {
    const query = asked(exchange, 'create_watch');
    parseParameters(noQuery, exchange.request.query);
    const { target, interval, webhook } = parseParameters(newWatchBody, await jsonBodyOf(exchange));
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
    return envelope(exchange, query, { records: [{ ...renderWatch(watch!), secret: secret || null }] });
  }

  @Get('watches')
  @Describe('List watches', { reply: 'watches' })
  async list(@CurrentExchange() exchange: Exchange): Promise<Envelope> {
    const query = asked(exchange, 'list_watches');
    parseParameters(noQuery, exchange.request.query);
    const { watches } = await this.backends.watches.listWatches(
      { watcher: watcherOf(exchange) },
      exchange.context,
    );
    return envelope(exchange, query, { records: watches.map(renderWatch) });
  }

  @Get('watches/:id')
  @Describe('Get a watch', { reply: 'watches' })
  show(@Param('id') id: string, @CurrentExchange() exchange: Exchange): Promise<Envelope> {
    return this.one('show_watch', 'getWatch', id, exchange);
  }

  @Delete('watches/:id')
  @Access('writer')
  @Describe('Delete a watch', { reply: 'watches' })
  delete(@Param('id') id: string, @CurrentExchange() exchange: Exchange): Promise<Envelope> {
    return this.one('delete_watch', 'deleteWatch', id, exchange);
  }

  @Post('watches/:id/run')
  @Access('writer')
  @HttpCode(202)
  @Describe('Run a watch now', { reply: 'watches' })
  run(@Param('id') id: string, @CurrentExchange() exchange: Exchange): Promise<Envelope> {
    return this.one('run_watch', 'runWatch', id, exchange);
  }

  @Get('watches/:id/events')
  @Describe("List a watch's events", { query: eventsQuery, reply: 'events' })
  eventsOfOne(@Param('id') id: string, @CurrentExchange() exchange: Exchange): Promise<Envelope> {
    return this.events(id, exchange);
  }

  @Get('events')
  @Describe('List the events of every watch', { query: eventsQuery, reply: 'events' })
  eventsOfAll(@CurrentExchange() exchange: Exchange): Promise<Envelope> {
    return this.events('', exchange);
  }

  private async one(
    action: string,
    rpc: 'getWatch' | 'deleteWatch' | 'runWatch',
    id: string,
    exchange: Exchange,
  ): Promise<Envelope> {
    const query = asked(exchange, action, { id });
    parseParameters(noQuery, exchange.request.query);
    const { watch } = await this.backends.watches[rpc](
      { watcher: watcherOf(exchange), id },
      exchange.context,
    );
    return envelope(exchange, query, { records: [renderWatch(watch!)] });
  }

  private async events(watchId: string, exchange: Exchange): Promise<Envelope> {
    const query = asked(exchange, 'list_events', watchId ? { id: watchId } : {});
    const { cursor = 0, limit } = parseParameters(eventsQuery, exchange.request.query);
    const request = { watcher: watcherOf(exchange), watchId, after: cursor, limit };
    const { events, more } = await this.backends.watches.listEvents(request, exchange.context);
    const meta = { total: null, next_cursor: more ? String(events.at(-1)!.id) : null };
    return envelope(exchange, query, { records: events.map(renderEvent) }, meta);
  }
}

function watcherOf({ caller }: Exchange): Watcher {
  return { scope: scopeOf(caller), keyId: caller.keyId };
}
