import {
  type GetStatusRequest,
  type GetStatusResponse,
  StatusServiceService,
} from '#contracts/status/v1/status';
import { type Handlers, Serves } from '#rpc';
import { measureSources, type RequestContext } from '#runtime';
import { StoreCounts } from './storage/store-counts.js';

@Serves(StatusServiceService)
export class StatusController implements Handlers<StatusServiceService> {
  constructor(private readonly counts: StoreCounts) {
    measureSources(async (context) => (await counts.quickStatus(context)).sources);
  }

  getStatus(_: GetStatusRequest, context: RequestContext): Promise<GetStatusResponse> {
    return this.counts.status(context);
  }
}
