import { Injectable } from '@nestjs/common';
import { ImportOptions } from '#contracts/collector/v1/collector';
import { MergeRequest, type StreamAdvance } from '#contracts/subdomains/v1/subdomains';
import { checkOptions, deliver, StreamBatch } from '#formats';
import { Clock, Failure, log, type RequestContext } from '#runtime';
import { BatchWriter } from '../imports/batch-writer.js';
import { countRecords } from '../imports/importer.js';
import { withRetries } from '../outbound/fetch-error.js';
import { Outbound } from '../outbound/outbound.js';
import { Stores } from '../stores.js';
import { WatchedDomains } from '../watches/watched-domains.js';
import { type Entry, LogClient, type OpenLog } from './log-client.js';
import { openRfc6962Log } from './rfc6962-log.js';
import { openStaticLog } from './static-log.js';
import { WatchedNames } from './watched-names.js';

const RETRIES = { tries: 3, firstPauseMs: 500 };
const RUN_MS = 60_000;

export interface CtSource {
  readonly url: string;
  readonly watchedOnly: boolean;
  /** Where a log that has no cursor yet starts: at its first entry, or else at its present end. */
  readonly fromStart: boolean;
}

/** Follows Certificate Transparency logs. A page's names and the cursor past it are committed together. */
@Injectable()
export class CtLogs {
  constructor(
    private readonly outbound: Outbound,
    private readonly stores: Stores,
    private readonly watched: WatchedDomains,
    private readonly clock: Clock,
  ) {}

  /** Reads on from the cursor, for a minute or half the time to the deadline. `added` counts new names. */
  async follow(source: CtSource, context: RequestContext): Promise<{ added: number; caughtUp: boolean }> {
    const stopAt = Date.now() + Math.min(RUN_MS, (context.deadline - Date.now()) / 2);
    const prefix = this.outbound.guard.parse(source.url);
    prefix.pathname = prefix.pathname.replace(/(?:\/ct\/v1(?:\/get-sth)?|\/checkpoint)?\/*$/, '/');
    const stream = `${source.watchedOnly ? 'ct-watched' : 'ct'} ${prefix.origin}${prefix.pathname}`;
    const client = new LogClient(prefix, this.outbound, context);

    let { position } = await this.stores.subdomains.getStreamPosition({ stream }, context);
    const { size, page } = await withRetries(RETRIES, context, () => openLog(client));
    let added = 0;
    try {
      if (position === '') {
        position = String(source.fromStart ? 0 : size);
        await this.commit([], undefined, { stream, from: '', to: position }, context);
      }
      const names = source.watchedOnly ? new WatchedNames(await this.watched.all(context)) : undefined;
      // A size below the cursor is a lagging front end's, and there is then nothing to read.
      while (Number(position) < size) {
        const start = Number(position);
        const entries = await withRetries(RETRIES, context, () => page(start));
        const to = String(start + entries.length);
        added += await this.commit(entries, names, { stream, from: position, to }, context);
        position = to;
        if (Date.now() >= stopAt) break;
      }
    } catch (error) {
      // Another run has moved the cursor, and the next goes on from there.
      if (error instanceof Failure && error.kind === 'conflict') return { added, caughtUp: false };
      throw error;
    }
    return { added, caughtUp: Number(position) >= size };
  }

  private async commit(
    entries: readonly Entry[],
    names: WatchedNames | undefined,
    advance: StreamAdvance,
    context: RequestContext,
  ): Promise<number> {
    const batch = new StreamBatch(checkOptions(ImportOptions.create(), this.clock));
    const { tally, sink } = batch;
    for (const [index, entry] of entries.entries()) {
      tally.line = Number(advance.from) + index;
      tally.guard((parse) => deliver(sink, parse()), entry);
    }
    const requests = batch
      .end()
      .flatMap((all) => names?.share(all.certificates).map((share) => ({ ...all, ...share })) ?? all);
    // Names in certificates have no count, so those merged ahead of the cursor do no harm if they come again.
    const last = { ...(requests.pop() ?? MergeRequest.create()), advance };
    let added = 0;
    for (const request of [...requests, last]) {
      added += await BatchWriter.writeOne(request, this.stores, context);
    }
    countRecords('ct-log', tally, true);
    const { skipped, problems } = tally;
    if (skipped > 0) log.info({ stream: advance.stream, skipped, first: problems[0] }, 'skipped in a CT log');
    return added;
  }
}

async function openLog(client: LogClient): Promise<OpenLog> {
  const opened = (await openRfc6962Log(client)) ?? (await openStaticLog(client));
  if (!opened) throw client.fault('is not a CT log: it has neither ct/v1/get-sth nor a checkpoint');
  return opened;
}
