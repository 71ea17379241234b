import { type GetStatusResponse, StatusServiceService } from '#contracts/status/v1/status';
import { type Handlers, Serves } from '#rpc';
import { measureSources } from '#runtime';
import { Snapshots } from '#snapshots';
import { LISTINGS } from './feed-snapshots.js';

@Serves(StatusServiceService)
export class StatusController implements Handlers<StatusServiceService> {
  constructor(private readonly snapshots: Snapshots) {
    measureSources(() => snapshots.sources(LISTINGS));
  }

  getStatus(): GetStatusResponse {
    const sources = this.snapshots.sources(LISTINGS);
    return {
      counts: { feeds: sources.length, listings: this.snapshots.size(LISTINGS) },
      estimated: false,
      sources,
    };
  }
}
