import type {
  CertificateName,
  MergeRequest,
  NameSighting,
  NegativeLookup,
  Observation,
} from '#contracts/subdomains/v1/subdomains';
import type { Owner } from '#contracts/tenancy/v1/tenancy';
import { Malformed } from '#net';
import { Failure } from '#runtime';
import type { Delivery, Job, Outcome } from './delivery.js';
import { type Contents, DnsBatches } from './dns-batches.js';

// Stores remember digests. A change to these limits or to the canonical lines makes old files count again.
const BATCH_RECORDS = 5000;
// At three bytes a character at worst, well within one message.
const BATCH_CHARACTERS = 4 * 1024 * 1024;
// The store prepares batches while PostgreSQL writes another, so that neither waits.
const BATCHES_IN_FLIGHT = 3;
const MAX_OWNERS = 50_000;

/**
 * Cuts records into batches and merges each while the next is being read. The limits are shared by all of a
 * file's owners, so memory does not grow with their number.
 */
export class DnsDelivery implements Delivery {
  private readonly usual: DnsBatches;
  private readonly byOwner = new Map<string, DnsBatches>();
  private readonly open = new Set<DnsBatches>();
  private readonly ready: MergeRequest[] = [];
  private readonly merging: Promise<void>[] = [];
  private records = 0;
  private characters = 0;
  private added = 0;

  constructor(private readonly job: Job) {
    this.usual = this.batchesOf(job.options.owner);
  }

  addObservation(observation: Observation, dated: boolean, owner?: Owner): void {
    const { name, type, answer, count, firstSeen, lastSeen, minTtl, maxTtl, rrclass, sources } = observation;
    const times = this.span(dated, firstSeen, lastSeen);
    const details = `${minTtl ?? ''}-${maxTtl ?? ''} ${rrclass} ${sources.join()}`;
    const line = `${name} ${type} ${count} ${times} ${details} ${answer.length} ${answer}\n`;
    this.note(line, owner).observations.push(observation);
    this.cutIfFull();
  }

  addName(sighting: NameSighting, dated: boolean, owner?: Owner): void {
    const { name, firstSeen, lastSeen, sources } = sighting;
    const line = `${name} seen ${this.span(dated, firstSeen, lastSeen)} ${sources.join()}\n`;
    this.note(line, owner).names.push(sighting);
    this.cutIfFull();
  }

  addNegative(lookup: NegativeLookup, dated: boolean, owner?: Owner): void {
    const { name, at } = lookup;
    this.note(`${name} missing ${this.span(dated, at, at)}\n`, owner).negatives.push(lookup);
    this.cutIfFull();
  }

  addCertificate(certified: CertificateName, dated: boolean): void {
    const { name, seenAt, issuer, notBefore, notAfter, organisation } = certified;
    const certificate = JSON.stringify([issuer, notBefore, notAfter, organisation]);
    const line = `${name} certified ${this.span(dated, seenAt, seenAt)} ${certificate}\n`;
    this.note(line).certificates.push(certified);
    this.cutIfFull();
  }

  async drain(): Promise<void> {
    for (const batch of this.ready.splice(0)) {
      if (this.merging.length >= BATCHES_IN_FLIGHT) await this.merging.shift();
      const merging = this.merge(batch);
      // Its failure is met at a later batch or at the end, unless the import fails first.
      merging.catch(() => {});
      this.merging.push(merging);
    }
  }

  verify(): void {
    if (this.job.tally.accepted > 0 || this.job.facts.mayBeEmpty) return;
    throw new Failure('invalid', 'the file is empty: it has no records');
  }

  async finish(): Promise<Outcome> {
    this.cut();
    await this.drain();
    await Promise.all(this.merging);
    return { added: this.added, retired: 0, source: '' };
  }

  /** Gives up the batches unmerged, for a stream that commits them with its position. */
  release(): MergeRequest[] {
    this.cut();
    return this.ready.splice(0);
  }

  /** Only a record's own times go into the digest: a file's changes whenever it is copied. */
  private span(dated: boolean, first: number, last: number): string | number {
    return dated ? `${first}-${last}` : (this.job.facts.time ?? '');
  }

  private batchesOf(owner: Owner): DnsBatches {
    const key = `${owner.customer} ${owner.tlp}`;
    let batches = this.byOwner.get(key);
    if (!batches) {
      if (this.byOwner.size >= MAX_OWNERS) {
        throw new Malformed(owner.customer, `is beyond the ${MAX_OWNERS} owners that one file may have`);
      }
      batches = new DnsBatches(this.job.options, owner);
      this.byOwner.set(key, batches);
    }
    return batches;
  }

  private note(line: string, owner?: Owner): Contents {
    const batches = owner ? this.batchesOf(owner) : this.usual;
    this.open.add(batches);
    this.records++;
    this.characters += line.length;
    return batches.note(line);
  }

  private cutIfFull(): void {
    if (this.records >= BATCH_RECORDS || this.characters >= BATCH_CHARACTERS) this.cut();
  }

  private cut(): void {
    for (const batches of this.open) this.ready.push(batches.cut());
    this.open.clear();
    this.records = 0;
    this.characters = 0;
  }

  private async merge(batch: MergeRequest): Promise<void> {
    const merged = await this.job.stores.subdomains.mergeOnce(batch, this.job.context);
    this.added += batch.observations.length > 0 ? merged.newObservations : merged.newNames;
  }
}
