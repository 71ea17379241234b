import {
  type ForgetEverywhereRequest,
  type ForgetEverywhereResponse,
  type GetImportRequest,
  type GetImportResponse,
  type HasSampleRequest,
  type HasSampleResponse,
  ImportsServiceService,
  type ListImportsRequest,
  type ListImportsResponse,
  type PruneHistoryRequest,
  type PruneHistoryResponse,
  type UndoImportRequest,
  type UndoImportResponse,
} from '#contracts/collector/v1/imports';
import { ForgetRequest } from '#contracts/provenance/v1/provenance';
import { type Handlers, Serves } from '#rpc';
import type { RequestContext } from '#runtime';
import { ImportList } from './import-list.js';
import { Retractor } from './retractor.js';

@Serves(ImportsServiceService)
export class ImportListController implements Handlers<ImportsServiceService> {
  constructor(
    private readonly list: ImportList,
    private readonly retractor: Retractor,
  ) {}

  listImports(request: ListImportsRequest, context: RequestContext): Promise<ListImportsResponse> {
    return this.list.page(request, context);
  }

  async getImport({ id, requester }: GetImportRequest, context: RequestContext): Promise<GetImportResponse> {
    return { import: await this.list.get(id, requester, context) };
  }

  async undoImport(
    { id, requester }: UndoImportRequest,
    context: RequestContext,
  ): Promise<UndoImportResponse> {
    await this.retractor.undo(id, requester, context);
    return this.getImport({ id, requester }, context);
  }

  async forgetEverywhere(
    { request }: ForgetEverywhereRequest,
    context: RequestContext,
  ): Promise<ForgetEverywhereResponse> {
    return { counts: await this.retractor.forget(request ?? ForgetRequest.create(), context) };
  }

  async pruneHistory(request: PruneHistoryRequest, context: RequestContext): Promise<PruneHistoryResponse> {
    return { counts: await this.list.prune(request, context) };
  }

  async hasSample(_: HasSampleRequest, context: RequestContext): Promise<HasSampleResponse> {
    return { loaded: await this.list.hasSample(context) };
  }
}
