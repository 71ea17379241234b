import {
  type ChangesRequest,
  type ChangesResponse,
  type GetStreamPositionRequest,
  type GetStreamPositionResponse,
  type MergeRequest,
  type MergeResponse,
  type ResolveRequest,
  type ResolveResponse,
  type SearchRequest,
  type SearchResponse,
  type SearchSmallRequest,
  type SearchSmallResponse,
  type PruneRequest,
  type PruneResponse,
  SubdomainsServiceService,
} from '#contracts/subdomains/v1/subdomains';
import { type Handlers, Serves } from '#rpc';
import { invalidField, type RequestContext } from '#runtime';
import { scopeFrom } from '#tenancy';
import { BatchResolver } from './live/batch-resolver.js';
import { resolveBatchFrom } from './live/resolve-batch.js';
import { batchFrom, streamNameFrom } from './merge/batch.js';
import { Changes } from './merge/changes.js';
import { Merger } from './merge/merger.js';
import { searchFrom, storedSearchFrom } from './search/search.js';
import { SmallSearches, smallSearchesFrom } from './search/small-searches.js';
import { SubdomainSearch } from './search/subdomain-search.js';
import { MergeLedger } from './storage/merge-ledger.js';
import { Pruner } from './storage/pruner.js';

@Serves(SubdomainsServiceService)
export class SubdomainsController implements Handlers<SubdomainsServiceService> {
  constructor(
    private readonly subdomains: SubdomainSearch,
    private readonly small: SmallSearches,
    private readonly merger: Merger,
    private readonly ledger: MergeLedger,
    private readonly journal: Changes,
    private readonly resolver: BatchResolver,
    private readonly pruner: Pruner,
  ) {}

  search(request: SearchRequest, context: RequestContext): AsyncIterable<SearchResponse> {
    return this.subdomains.run(searchFrom(request), context);
  }

  searchStored(request: SearchRequest, context: RequestContext): AsyncIterable<SearchResponse> {
    return this.subdomains.run(storedSearchFrom(request), context);
  }

  async searchSmall(request: SearchSmallRequest, context: RequestContext): Promise<SearchSmallResponse> {
    return { results: await this.small.run(smallSearchesFrom(request), context) };
  }

  merge(request: MergeRequest, context: RequestContext): Promise<MergeResponse> {
    return this.merger.merge(batchFrom(request), context);
  }

  mergeOnce(request: MergeRequest, context: RequestContext): Promise<MergeResponse> {
    if (request.digest.length === 0) throw invalidField('digest', 'is required');
    return this.merge(request, context);
  }

  resolve(request: ResolveRequest, context: RequestContext): Promise<ResolveResponse> {
    return this.resolver.resolve(resolveBatchFrom(request), context);
  }

  async getStreamPosition(
    request: GetStreamPositionRequest,
    context: RequestContext,
  ): Promise<GetStreamPositionResponse> {
    return { position: await this.ledger.positionOf(streamNameFrom('stream', request.stream), context) };
  }

  changes(request: ChangesRequest, context: RequestContext): AsyncIterable<ChangesResponse> {
    return this.journal.after(request.after, scopeFrom(request.scope), context);
  }

  prune(request: PruneRequest, context: RequestContext): AsyncIterable<PruneResponse> {
    return this.pruner.prune(request, context);
  }
}
