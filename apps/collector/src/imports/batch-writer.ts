import { once } from 'node:events';
import { PassThrough } from 'node:stream';
import type { ImportResponse } from '#contracts/collector/v1/collector';
import type { Provenance } from '#contracts/provenance/v1/provenance';
import type { Snapshot } from '#contracts/snapshot/v1/snapshot';
import type { MergeRequest, MergeResponse } from '#contracts/subdomains/v1/subdomains';
import type { Batches, Destination, Kind } from '#formats';
import { toWire } from '#global-irt';
import type { RequestContext } from '#runtime';
import type { Stores } from '../stores.js';

// The subdomains service prepares two batches while PostgreSQL writes a third, so that neither waits for the other.
const DNS_BATCHES_IN_FLIGHT = 3;
const NEW_HASH_BYTES = 6;
/** Beyond this many, a dry run may count a new record twice rather than take more memory. */
const MOST_NEW_HASHES = 2_000_000;

/** How an import changed the stores. */
export type Changes = Pick<ImportResponse, 'added' | 'retired'>;

/** Sends one import's batches of one kind to their store. */
interface Sender<Batch> {
  /** Resolves when there is room for another batch. Throws if an earlier one has failed. */
  send(batch: Batch): Promise<void>;
  /** Resolves when every batch is stored. */
  finish(): Promise<Changes | undefined>;
  /** Gives up, without storing what is only valid as a whole. */
  abort?(): void;
}

/** What all the senders of one import share. */
export interface Job {
  readonly stores: Stores;
  readonly provenance: Provenance;
  readonly context: RequestContext;
  /** Told of each DNS batch once it is stored. */
  readonly onMerged?: (batch: MergeRequest, response: MergeResponse) => void;
}

/** Which store takes each kind of batch, and how. */
const SENDERS: { [K in Kind]: (job: Job) => Sender<Batches[K]> } = {
  dns: dnsSender,
  feed: (job) => snapshotSender(job, job.stores.reputation.loadFeed),
  provider: (job) => snapshotSender(job, job.stores.enrichment.loadProviderRanges),
  routes: (job) => snapshotSender(job, job.stores.enrichment.loadRoutes),
  allocations: (job) => snapshotSender(job, job.stores.enrichment.loadAllocations),
  registry: ({ stores, provenance, context }) =>
    new MergeSender(1, (batch) => stores.enrichment.mergeRegistry({ ...batch, provenance }, context)),
  locations: ({ stores, provenance, context }) =>
    new UploadSender(
      (batch) => ({ ...batch, provenance }),
      async (batches) => {
        const { changed } = await stores.enrichment.loadLocations(batches, context);
        return { added: changed ? 1 : 0, retired: 0 };
      },
    ),
  teams: ({ stores, provenance, context }) =>
    new MergeSender(1, (batch) => {
      const teams = batch.map(({ id, properties, partial }) => ({
        id,
        properties: toWire(properties),
        partial,
      }));
      return stores.teams.merge({ teams, provenance }, context);
    }),
  companies: ({ stores, provenance, context }) =>
    new MergeSender(1, async (batch) => {
      const { added, removed } = await stores.companies.applyCompanies({ ...batch, provenance }, context);
      return { added, retired: removed };
    }),
  scans: scanSender,
  cycles: scanSender,
};

function dnsSender({ stores: { subdomains }, provenance, context, onMerged }: Job): Sender<MergeRequest> {
  // In a dry run no batch sees the others, so what several of them would add is counted once here.
  const wouldAdd = new Set<number>();
  return new MergeSender(DNS_BATCHES_IN_FLIGHT, async (batch) => {
    // Only a batch with a digest is safe to retry. Those of streams and discoveries have none.
    const merge = batch.digest.length > 0 ? subdomains.mergeOnce : subdomains.merge;
    const merged = await merge({ ...batch, provenance }, context);
    onMerged?.(batch, merged);
    let added = batch.observations.length > 0 ? merged.newObservations : merged.newNames;
    for (let at = 0; provenance.dryRun && at < merged.newHashes.length; at += NEW_HASH_BYTES) {
      const hash = merged.newHashes.readUIntLE(at, NEW_HASH_BYTES);
      if (wouldAdd.has(hash)) added--;
      else if (wouldAdd.size < MOST_NEW_HASHES) wouldAdd.add(hash);
    }
    return { added };
  });
}

function snapshotSender<Batch extends { snapshot: Snapshot | undefined }>(
  { provenance, context }: Job,
  load: (batches: AsyncIterable<Batch>, context: RequestContext) => Promise<{ outcome: Changes | undefined }>,
): Sender<Batch> {
  return new UploadSender(
    (batch) => (batch.snapshot ? { ...batch, snapshot: { ...batch.snapshot, provenance } } : batch),
    async (batches) => (await load(batches, context)).outcome,
  );
}

function scanSender({ stores, provenance, context }: Job): Sender<Batches['scans']> {
  return new MergeSender(1, (batch) => stores.companies.mergeScan({ ...batch, provenance }, context));
}

/**
 * Writes the batches of one import to the stores. Every batch that the collector stores passes through `write`,
 * whether it comes from a file, a stream or a discovery. Disposing of the writer cancels any unfinished upload.
 */
export class BatchWriter implements Destination, Disposable {
  /** The sum over the kinds that have been finished. */
  readonly changes: Changes = { added: 0, retired: 0 };
  private readonly senders: { [K in Kind]?: Sender<Batches[K]> } = {};

  constructor(private readonly job: Job) {}

  /** Stores one batch of DNS records and waits for it. Returns how many were new. */
  static async writeOne(batch: MergeRequest, job: Job): Promise<number> {
    using writer = new BatchWriter(job);
    await writer.write('dns', [batch]);
    await writer.finish('dns');
    return writer.changes.added;
  }

  async write<K extends Kind>(kind: K, batches: readonly Batches[K][]): Promise<void> {
    this.job.context.signal.throwIfAborted();
    for (const batch of batches) await this.senderOf(kind).send(batch);
  }

  async finish(kind: Kind): Promise<void> {
    addChanges(this.changes, await this.senders[kind]?.finish());
    delete this.senders[kind];
  }

  [Symbol.dispose](): void {
    for (const sender of Object.values(this.senders)) sender.abort?.();
  }

  private senderOf<K extends Kind>(kind: K): Sender<Batches[K]> {
    const senders: { [Only in K]?: Sender<Batches[Only]> } = this.senders;
    return (senders[kind] ??= SENDERS[kind](this.job));
  }
}

/** Makes a call for each batch, and lets the file be read on while the calls are in flight. */
class MergeSender<Batch> implements Sender<Batch> {
  private readonly inFlight: Promise<void>[] = [];
  private readonly changes: Changes = { added: 0, retired: 0 };

  /** With a limit of one call in flight, batches are stored in order. */
  constructor(
    private readonly maxInFlight: number,
    private readonly merge: (batch: Batch) => Promise<Partial<Changes>>,
  ) {}

  async send(batch: Batch): Promise<void> {
    if (this.inFlight.length >= this.maxInFlight) await this.inFlight.shift();
    const call = this.merge(batch).then((changes) => addChanges(this.changes, changes));
    // A failure is thrown by a later `send` or by `finish`, and must not count as unhandled until then.
    call.catch(() => {});
    this.inFlight.push(call);
  }

  async finish(): Promise<Changes> {
    await Promise.all(this.inFlight);
    return this.changes;
  }
}

/** Feeds all the batches to one call, which the store applies whole or not at all. */
class UploadSender<Batch> implements Sender<Batch> {
  // A failed call destroys this stream. The reply has the real error, so the stream's own is ignored.
  private readonly batches = new PassThrough({ objectMode: true, highWaterMark: 2 }).on('error', () => {});
  private readonly reply: Promise<Changes | undefined>;

  constructor(
    private readonly withProvenance: (batch: Batch) => Batch,
    upload: (batches: AsyncIterable<Batch>) => Promise<Changes | undefined>,
  ) {
    this.reply = upload(this.batches);
    // A failure is thrown by `send` or by `finish`, and must not count as unhandled until then.
    this.reply.catch(() => {});
  }

  async send(batch: Batch): Promise<void> {
    if (this.batches.destroyed) await this.reply;
    else if (!this.batches.write(this.withProvenance(batch))) {
      await Promise.race([this.reply, once(this.batches, 'drain').catch(() => this.reply)]);
    }
  }

  finish(): Promise<Changes | undefined> {
    this.batches.end();
    return this.reply;
  }

  abort(): void {
    this.batches.destroy();
  }
}

function addChanges(total: Changes, { added = 0, retired = 0 }: Partial<Changes> = {}): void {
  total.added += added;
  total.retired += retired;
}
