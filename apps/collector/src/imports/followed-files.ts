import { Injectable } from '@nestjs/common';
import {
  type AppendRequest,
  type AppendResponse,
  type GetCursorRequest,
  type GetCursorResponse,
  ImportOptions,
} from '#contracts/collector/v1/collector';
import { type Owner, Tlp } from '#contracts/tenancy/v1/tenancy';
import { checkOptions, type LogLayout, readLogLines } from '#formats';
import { parseSourceName } from '#net';
import { Clock, Failure, invalidField, parseField, type RequestContext } from '#runtime';
import { ownerFrom } from '#tenancy';
import { Stores } from '../stores.js';
import { BatchWriter } from './batch-writer.js';
import { streamOf } from './import-run.js';
import { countRecords } from './importer.js';
import { ImportRepository } from './storage/import.repository.js';

const MAX_CURSOR_LENGTH = 1000;

/** The stream position that is committed together with a followed file's records. */
interface Position extends LogLayout {
  readonly cursor: string;
}

/** Imports a growing file a few lines at a time. Cursors are opaque here: only the caller knows what they mean. */
@Injectable()
export class FollowedFiles {
  constructor(
    private readonly imports: ImportRepository,
    private readonly stores: Stores,
    private readonly clock: Clock,
  ) {}

  async cursor({ stream, customer }: GetCursorRequest, context: RequestContext): Promise<GetCursorResponse> {
    const owner = ownerFrom({ customer, tlp: Tlp.UNSPECIFIED });
    return { cursor: (await this.load(stream, owner, context)).position.cursor };
  }

  async append(request: AppendRequest, context: RequestContext): Promise<AppendResponse> {
    const options = checkOptions(request.options ?? ImportOptions.create(), this.clock);
    if (options.dryRun || options.replace)
      throw invalidField(options.dryRun ? 'dry_run' : 'replace', 'does not apply to a stream');
    const { stream, from, position } = await this.load(request.stream, options.owner, context);
    if (request.to === '' || request.to === request.from || request.to.length > MAX_CURSOR_LENGTH) {
      throw invalidField('to', `must be a new cursor of 1 to ${MAX_CURSOR_LENGTH} characters`);
    }
    if (position.cursor !== request.from) {
      throw new Failure('conflict', 'from: the stream is at another cursor', { field: 'from' });
    }

    const lines = await readLogLines(request.content, position, options);
    const { layout, tally, problems } = lines;
    const next: Position = { cursor: request.to, ...layout };
    const advance = { stream, from, to: JSON.stringify(next) };
    const source = options.source || options.defaultSource || layout.format;
    const job = { stores: this.stores, provenance: streamOf(source), context };
    const added = await BatchWriter.writeOne({ ...lines.request, advance }, job);
    const { accepted, skipped, warnings } = tally;
    if (layout.format) {
      countRecords(layout.format, tally, true);
      const start = {
        file: options.file || request.stream,
        owner: options.owner,
        keyId: options.requester?.keyId ?? '',
        source,
      };
      await this.imports.noteStream(stream, start, layout.format, { accepted, skipped, added });
    }
    return { format: layout.format, accepted, skipped, problems, added, warnings };
  }

  /** The customer is part of the stream's stored name, so nobody can read or move another customer's position. */
  private async load(
    name: string,
    { customer }: Owner,
    context: RequestContext,
  ): Promise<{ stream: string; from: string; position: Position }> {
    const stream = `file ${parseField('stream', parseSourceName, name)} ${customer}`;
    const { position: from } = await this.stores.subdomains.getStreamPosition({ stream }, context);
    return {
      stream,
      from,
      position: from ? (JSON.parse(from) as Position) : { cursor: '', format: '', header: [] },
    };
  }
}
