import { type GetStatusResponse, StatusServiceService } from '#contracts/status/v1/status';
import { type Handlers, Serves } from '#rpc';
import { measureSources } from '#runtime';
import { StoreCounts } from './store-counts.js';

@Serves(StatusServiceService)
export class StatusController implements Handlers<StatusServiceService> {
  constructor(private readonly store: StoreCounts) {
    measureSources(() => store.sources());
  }

  getStatus(): GetStatusResponse {
    return { counts: this.store.counts(), estimated: false, sources: this.store.sources() };
  }
}
