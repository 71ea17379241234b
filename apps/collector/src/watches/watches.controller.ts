import {
  type CreateWatchRequest,
  type CreateWatchResponse,
  type DeleteWatchRequest,
  type DeleteWatchResponse,
  type GetWatchRequest,
  type GetWatchResponse,
  type ListEventsRequest,
  type ListEventsResponse,
  type ListWatchesRequest,
  type ListWatchesResponse,
  type RunWatchRequest,
  type RunWatchResponse,
  type Watch,
  WatchesServiceService,
} from '#contracts/collector/v1/watches';
import { type Handlers, Serves } from '#rpc';
import type { RequestContext } from '#runtime';
import { redactedUrl } from '../outbound/target-guard.js';
import type { StoredWatch } from './storage/watch.entity.js';
import { Watches } from './watches.js';

@Serves(WatchesServiceService)
export class WatchesController implements Handlers<typeof WatchesServiceService> {
  constructor(private readonly watches: Watches) {}

  async createWatch(request: CreateWatchRequest, context: RequestContext): Promise<CreateWatchResponse> {
    const watch = await this.watches.create(request, context);
    return { watch: describe(watch), secret: watch.webhookSecret };
  }

  async listWatches(request: ListWatchesRequest, context: RequestContext): Promise<ListWatchesResponse> {
    return { watches: (await this.watches.list(request, context)).map(describe) };
  }

  async getWatch(request: GetWatchRequest, context: RequestContext): Promise<GetWatchResponse> {
    return { watch: describe(await this.watches.get(request, context)) };
  }

  async deleteWatch(request: DeleteWatchRequest, context: RequestContext): Promise<DeleteWatchResponse> {
    return { watch: describe(await this.watches.delete(request, context)) };
  }

  async runWatch(request: RunWatchRequest, context: RequestContext): Promise<RunWatchResponse> {
    return { watch: describe(await this.watches.runNow(request, context)) };
  }

  listEvents(request: ListEventsRequest, context: RequestContext): Promise<ListEventsResponse> {
    return this.watches.listEvents(request, context);
  }
}

function describe(watch: StoredWatch): Watch {
  const { id, kind, target, customer, intervalSeconds, createdAt, nextRunAt, lastRunAt, lastError } = watch;
  const webhook = watch.webhookUrl && redactedUrl(new URL(watch.webhookUrl));
  return {
    id,
    kind,
    target,
    customer,
    interval: intervalSeconds,
    webhook,
    createdAt,
    nextRunAt,
    lastRunAt,
    lastError,
  };
}
