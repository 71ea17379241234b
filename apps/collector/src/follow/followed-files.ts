import { Readable } from 'node:stream';
import { Injectable } from '@nestjs/common';
import {
  type AppendRequest,
  type AppendResponse,
  type GetCursorRequest,
  type GetCursorResponse,
  ImportOptions,
} from '#contracts/collector/v1/collector';
import { MergeRequest } from '#contracts/subdomains/v1/subdomains';
import { type Owner, Tlp } from '#contracts/tenancy/v1/tenancy';
import { ownerFrom } from '#rpc';
import { Clock, Failure, invalidField, parseField, type RequestContext } from '#runtime';
import type { Format } from '../formats/format.js';
import { countRecords } from '../ingest-metrics.js';
import { BrokenOff } from '../input/compression.js';
import { Input } from '../input/input.js';
import { Sample } from '../input/sample.js';
import { KINDS } from '../records/kinds.js';
import { checkOptions, type Options, parseSourceName, refuseUnused } from '../records/options.js';
import { StreamBatch } from '../records/stream-batch.js';
import { Stores } from '../stores.js';
import { headerAfter, logFormat } from './log-formats.js';

const MAX_CURSOR_LENGTH = 1000;

/** What is committed with a followed file's records. */
interface Position {
  readonly cursor: string;
  readonly format: string;
  /** In Latin-1, which keeps any bytes. */
  readonly header: readonly string[];
}

/** Imports a growing file a stretch at a time. The caller says what its cursors mean. */
@Injectable()
export class FollowedFiles {
  constructor(
    private readonly stores: Stores,
    private readonly clock: Clock,
  ) {}

  async cursor({ stream, customer }: GetCursorRequest, context: RequestContext): Promise<GetCursorResponse> {
    const owner = ownerFrom({ customer, tlp: Tlp.UNSPECIFIED });
    return { cursor: (await this.load(stream, owner, context)).position.cursor };
  }

  async append(request: AppendRequest, context: RequestContext): Promise<AppendResponse> {
    const options = checkOptions(request.options ?? ImportOptions.create(), this.clock);
    const { stream, from, position } = await this.load(request.stream, options.owner, context);
    if (request.to === '' || request.to === request.from || request.to.length > MAX_CURSOR_LENGTH) {
      throw invalidField('to', `must be a new cursor of 1 to ${MAX_CURSOR_LENGTH} characters`);
    }
    if (position.cursor !== request.from) {
      throw new Failure('conflict', 'from: the stream is at another cursor', { field: 'from' });
    }
    const lines = [
      ...position.header,
      ...(request.content.toString('latin1').match(/[^\n]*\n|[^\n]+/g) ?? []),
    ];
    const sample = sampleOf(lines, options);
    const name = options.format || position.format;
    // Comments alone do not show a format, and may be the first part of its header.
    const format = name || sample.lines.length > 0 ? logFormat(name, sample) : undefined;
    refuseUnused(options, KINDS.dns.options, format?.name ?? 'followed');

    const batch = await this.read(format, sample, options, context);
    const isBare = (head: string[]): Promise<boolean> =>
      this.read(format, sampleOf(head, options), options, context).then(
        ({ tally }) => tally.accepted + tally.skipped === 0,
        () => false,
      );
    const header = format ? await headerAfter(format, lines, isBare) : lines;
    const next: Position = { cursor: request.to, format: format?.name ?? '', header };
    const records = joined(batch.release(), options);
    const advance = { stream, from, to: JSON.stringify(next) };
    const merged = await this.stores.subdomains.merge({ ...records, advance }, context);

    if (format) countRecords(format.name, batch.tally, true);
    const { accepted, skipped, problems, warnings } = batch.tally;
    return {
      format: next.format,
      accepted,
      skipped,
      warnings,
      problems: problems.map(({ line, reason }) => ({
        line: Math.max(line - position.header.length, 1),
        reason,
      })),
      added: records.observations.length > 0 ? merged.newObservations : merged.newNames,
    };
  }

  /** The customer is part of the stored name, so nobody reads or moves another's position. */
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

  private async read(
    format: Format<'dns'> | undefined,
    sample: Sample,
    options: Options,
    context: RequestContext,
  ): Promise<StreamBatch> {
    const batch = new StreamBatch(options, this.stores, context);
    if (!format || sample.lines.length === 0) return batch;
    try {
      await format.read(
        new Input(sample, Readable.from([sample.bytes]), batch.tally, async () => {}),
        batch.sink,
      );
    } catch (error) {
      if (!(error instanceof BrokenOff)) throw error;
      batch.tally.breakOff(error.message);
    }
    return batch;
  }
}

function sampleOf(lines: readonly string[], { encoding }: Options): Sample {
  return new Sample({ head: Buffer.from(lines.join(''), 'latin1'), whole: true, error: undefined }, encoding);
}

/** One merge, since only one can carry the position. */
function joined(requests: readonly MergeRequest[], { owner, cumulative }: Options): MergeRequest {
  if (requests.some((part) => part.owner?.customer !== owner.customer || part.owner.tlp !== owner.tlp)) {
    throw new Failure('invalid', 'a followed file has one owner, but its lines name others: import it whole');
  }
  return {
    ...MergeRequest.create({ owner, cumulative }),
    observations: requests.flatMap((part) => part.observations),
    names: requests.flatMap((part) => part.names),
    negatives: requests.flatMap((part) => part.negatives),
    certificates: requests.flatMap((part) => part.certificates),
  };
}
