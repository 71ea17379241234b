import { type GetStatusRequest, GetStatusResponse, StatusServiceService } from '#contracts/status/v1/status';
import { type Handlers, Serves } from '#rpc';
import type { RequestContext } from '#runtime';
import { SourceList } from './source-list.js';

@Serves(StatusServiceService)
export class StatusController implements Handlers<typeof StatusServiceService> {
  constructor(private readonly sources: SourceList) {}

  /** The collector stores no records itself, so its status has only its sources. */
  async getStatus(_: GetStatusRequest, context: RequestContext): Promise<GetStatusResponse> {
    return GetStatusResponse.create({ sources: await this.sources.statuses(context) });
  }
}
