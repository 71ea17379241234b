import {
  type AddSourceRequest,
  type AddSourceResponse,
  type DisableSourcesRequest,
  type DisableSourcesResponse,
  type EnableSourcesRequest,
  type EnableSourcesResponse,
  type ImportUrlRequest,
  type ImportUrlResponse,
  type ListSourcesRequest,
  type ListSourcesResponse,
  type RemoveSourceRequest,
  type RemoveSourceResponse,
  type RunSourceRequest,
  type RunSourceResponse,
  SourcesServiceService,
} from '#contracts/collector/v1/sources';
import { type Handlers, Serves } from '#rpc';
import type { RequestContext } from '#runtime';
import { Definitions } from './definitions.js';
import { Downloads } from './downloads.js';
import { SourceList } from './source-list.js';
import { Sources } from './sources.js';

@Serves(SourcesServiceService)
export class SourcesController implements Handlers<typeof SourcesServiceService> {
  constructor(
    private readonly sources: Sources,
    private readonly list: SourceList,
    private readonly definitions: Definitions,
    private readonly downloads: Downloads,
  ) {}

  async listSources(_: ListSourcesRequest, context: RequestContext): Promise<ListSourcesResponse> {
    return { sources: await this.list.all(context) };
  }

  async addSource(request: AddSourceRequest, context: RequestContext): Promise<AddSourceResponse> {
    return { source: await this.sources.add(request, context) };
  }

  async enableSources(
    request: EnableSourcesRequest,
    context: RequestContext,
  ): Promise<EnableSourcesResponse> {
    return { sources: await this.sources.enable(request, context) };
  }

  async disableSources(
    { names }: DisableSourcesRequest,
    context: RequestContext,
  ): Promise<DisableSourcesResponse> {
    return { sources: await this.sources.disable(names, context) };
  }

  async removeSource({ name }: RemoveSourceRequest, context: RequestContext): Promise<RemoveSourceResponse> {
    return { source: await this.sources.remove(name, context) };
  }

  async runSource({ name }: RunSourceRequest, context: RequestContext): Promise<RunSourceResponse> {
    return { run: await this.sources.run(name, context) };
  }

  async importUrl({ url, options }: ImportUrlRequest, context: RequestContext): Promise<ImportUrlResponse> {
    return {
      report: await this.downloads.importOnce({ url: this.definitions.checkUrl(url), options }, context),
    };
  }
}
