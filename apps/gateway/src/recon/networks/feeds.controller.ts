import { Controller } from '@nestjs/common';
import type * as api from '#api';
import { Clock } from '#runtime';
import { Backends } from '../../backends/backends.js';
import type { Exchange } from '../../http/exchange.js';
import { Route } from '../../http/route.js';
import { envelope } from '../envelope.js';

@Controller()
export class FeedsController {
  constructor(
    private readonly backends: Backends,
    private readonly clock: Clock,
  ) {}

  @Route('GET /v1/feeds')
  async list(exchange: Exchange): Promise<api.Envelope<api.Feed>> {
    const { feeds } = await this.backends.reputation.listFeeds({}, exchange.context);
    const records = feeds.map(({ name, category, entries, asOf, changedAt, snapshots }): api.Feed => ({
      name,
      category: category || undefined,
      entries,
      as_of: asOf,
      age: Math.max(this.clock.seconds() - asOf, 0),
      changed_at: changedAt,
      snapshots,
    }));
    return envelope(exchange, records);
  }
}
