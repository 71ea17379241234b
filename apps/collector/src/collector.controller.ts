import {
  type AppendRequest,
  type AppendResponse,
  CollectorServiceService,
  type GetCursorRequest,
  type GetCursorResponse,
  type ImportRequest,
  type ImportResponse,
} from '#contracts/collector/v1/collector';
import { type Handlers, Serves } from '#rpc';
import type { RequestContext } from '#runtime';
import { FollowedFiles } from './imports/followed-files.js';
import { Importer } from './imports/importer.js';
import { openUpload } from './upload.js';

@Serves(CollectorServiceService)
export class CollectorController implements Handlers<typeof CollectorServiceService> {
  constructor(
    private readonly importer: Importer,
    private readonly followed: FollowedFiles,
  ) {}

  async import(requests: AsyncIterable<ImportRequest>, context: RequestContext): Promise<ImportResponse> {
    const { options, content } = await openUpload(requests);
    return (await this.importer.import(content, options, context)).report;
  }

  append(request: AppendRequest, context: RequestContext): Promise<AppendResponse> {
    return this.followed.append(request, context);
  }

  getCursor(request: GetCursorRequest, context: RequestContext): Promise<GetCursorResponse> {
    return this.followed.cursor(request, context);
  }
}
