import {
  type AppendRequest,
  type AppendResponse,
  CollectorServiceService,
  type GetCursorRequest,
  type GetCursorResponse,
  ImportOptions,
  type ImportRequest,
  type ImportResponse,
} from '#contracts/collector/v1/collector';
import { type Handlers, Serves } from '#rpc';
import { invalidField, type RequestContext } from '#runtime';
import { FollowedFiles } from './followed-files.js';
import { Importer } from './importer.js';

interface Upload {
  readonly options: ImportOptions;
  readonly content: AsyncIterable<Buffer>;
}

@Serves(CollectorServiceService)
export class ImportsController implements Handlers<typeof CollectorServiceService> {
  constructor(
    private readonly importer: Importer,
    private readonly followed: FollowedFiles,
  ) {}

  async import(requests: AsyncIterable<ImportRequest>, context: RequestContext): Promise<ImportResponse> {
    const { options, content } = await openUpload(requests);
    return this.importer.import(content, options, context);
  }

  append(request: AppendRequest, context: RequestContext): Promise<AppendResponse> {
    return this.followed.append(request, context);
  }

  getCursor(request: GetCursorRequest, context: RequestContext): Promise<GetCursorResponse> {
    return this.followed.cursor(request, context);
  }
}

/** Splits the messages of an Import call into the options, which come first, and the file's content. */
async function openUpload(requests: AsyncIterable<ImportRequest>): Promise<Upload> {
  const messages = requests[Symbol.asyncIterator]();
  const opening = await messages.next();
  const first = opening.done ? undefined : opening.value;

  async function* content(): AsyncGenerator<Buffer> {
    if (!first) return;
    yield first.content;
    for await (const message of { [Symbol.asyncIterator]: () => messages }) {
      if (message.options) throw invalidField('options', 'may be set on the first message only');
      yield message.content;
    }
  }
  return { options: first?.options ?? ImportOptions.create(), content: content() };
}
