import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { MergeRequest } from '#contracts/subdomains/v1/subdomains';
import { type Options, readDnstap, StreamBatch } from '#formats';
import { Failure, log, withTimeout } from '#runtime';
import { BatchWriter } from '../imports/batch-writer.js';
import { type ImportStart, streamOf } from '../imports/import-run.js';
import { countRecords } from '../imports/importer.js';
import type { ImportRepository } from '../imports/storage/import.repository.js';
import type { Stores } from '../stores.js';

const FLUSH_MS = 500;
const BATCH_RECORDS = 10_000;
const BATCH_BYTES = 2 * 1024 * 1024;
const MERGE_TIMEOUT_MS = 60_000;
const RETRY_MS = 500;

/**
 * Stores the records of one dnstap connection. It holds two batches at most: one that is filling, and one being
 * merged.
 */
export class DnstapStream {
  private readonly name = `dnstap ${randomUUID()}`;
  private merged = 0;
  private batch: StreamBatch | undefined;
  private bytes = 0;
  private timer: NodeJS.Timeout | undefined;
  private merging = Promise.resolve();

  constructor(
    private readonly options: () => Options,
    private readonly start: ImportStart,
    private readonly imports: ImportRepository,
    private readonly stores: Stores,
  ) {}

  /** Resolves when there is room for another frame. */
  async add(payload: Buffer): Promise<void> {
    const { sink, tally } = (this.batch ??= this.open());
    readDnstap(payload, { dns: sink.dns, skip: (reason) => tally.skip(reason) });
    this.bytes += payload.length;
    if (tally.accepted >= BATCH_RECORDS || this.bytes >= BATCH_BYTES) await this.flush();
  }

  /** Resolves once everything is stored. If the store is down, it waits for as long as that lasts. */
  async close(): Promise<void> {
    await this.flush();
    await this.merging;
  }

  private open(): StreamBatch {
    this.bytes = 0;
    this.timer = setTimeout(() => void this.flush(), FLUSH_MS);
    return new StreamBatch(this.options());
  }

  /** Waits until the previous batch is stored, and then starts to store the current one. */
  private async flush(): Promise<void> {
    clearTimeout(this.timer);
    await this.merging;
    const { batch } = this;
    this.batch = undefined;
    if (batch) this.merging = this.store(batch);
  }

  private async store(batch: StreamBatch): Promise<void> {
    const results = await Array.fromAsync(batch.end(), (request) => this.merge(request));
    const { accepted, skipped, problems } = batch.tally;
    countRecords('dnstap', batch.tally, !results.includes(undefined));
    const added = results.reduce<number>((sum, some = 0) => sum + some, 0);
    await this.imports.noteStream(`dnstap ${this.start.owner.customer}`, this.start, 'dnstap', {
      accepted,
      skipped,
      added,
    });
    if (skipped > 0) log.info({ skipped, first: problems[0]?.reason }, 'skipped in a dnstap stream');
  }

  /**
   * Retries until the store accepts or refuses the request, and returns how many records were new, or undefined.
   * A conflict on a retry means that an earlier attempt was committed although its reply was lost.
   */
  private async merge(request: MergeRequest): Promise<number | undefined> {
    const provenance = streamOf(this.start.source);
    let added = 0;
    const advance = { stream: this.name, from: String(this.merged || ''), to: String(this.merged + 1) };
    for (let tries = 1; ; tries++) {
      try {
        added = await withTimeout(MERGE_TIMEOUT_MS, (context) =>
          BatchWriter.writeOne({ ...request, advance }, { stores: this.stores, provenance, context }),
        );
        break;
      } catch (error) {
        const { kind, message } = Failure.from(error);
        if (kind === 'conflict' && tries > 1) break;
        if (kind === 'invalid' || kind === 'too_large' || kind === 'conflict') {
          log.error(`the store refused a dnstap batch: ${message}`);
          return undefined;
        }
        if (tries === 1) log.warn(`dnstap waits for the store: ${message}`);
        await sleep(RETRY_MS);
      }
    }
    this.merged++;
    return added;
  }
}
