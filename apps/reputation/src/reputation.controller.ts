import {
  type ChangesRequest,
  type ChangesResponse,
  type FindListingsRequest,
  type FindListingsResponse,
  type ListFeedsResponse,
  type LoadFeedRequest,
  type LoadFeedResponse,
  type LookupRequest,
  type LookupResponse,
  type PruneRequest,
  type PruneResponse,
  ReputationServiceService,
} from '#contracts/reputation/v1/reputation';
import { type Handlers, Serves } from '#rpc';
import type { RequestContext } from '#runtime';
import { Snapshots } from '#snapshots';
import { feedParts } from './feed-parts.js';
import { LISTINGS, summaryOf } from './feed-snapshots.js';
import { findListings, lookUp } from './listings.js';

@Serves(ReputationServiceService)
export class ReputationController implements Handlers<ReputationServiceService> {
  constructor(private readonly snapshots: Snapshots) {}

  lookup(request: LookupRequest): LookupResponse {
    return lookUp(request, LISTINGS.feedsIn(this.snapshots));
  }

  findListings(request: FindListingsRequest): FindListingsResponse {
    return findListings(request, LISTINGS.feedsIn(this.snapshots));
  }

  listFeeds(): ListFeedsResponse {
    return { feeds: LISTINGS.feedsIn(this.snapshots).map(summaryOf) };
  }

  async loadFeed(
    requests: AsyncIterable<LoadFeedRequest>,
    context: RequestContext,
  ): Promise<LoadFeedResponse> {
    return { outcome: await this.snapshots.load(LISTINGS, feedParts(requests), context) };
  }

  changes(request: ChangesRequest, context: RequestContext): AsyncIterable<ChangesResponse> {
    return this.snapshots.changes(request.after, context);
  }

  prune(request: PruneRequest, context: RequestContext): AsyncIterable<PruneResponse> {
    return this.snapshots.prune(request, context);
  }
}
