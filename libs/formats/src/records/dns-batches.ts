import { createHash, type Hash } from 'node:crypto';
import { crc32 } from 'node:zlib';
import type {
  CertificateName,
  MergeRequest,
  NameSighting,
  NegativeLookup,
  Observation,
} from '#contracts/subdomains/v1/subdomains';
import type { Owner } from '#contracts/tenancy/v1/tenancy';
import { Malformed } from '#net';
import { Batcher } from './batcher.js';
import type { FileState } from './file-state.js';

// Stores remember digests. Changing these two limits, or the lines that are hashed, makes old files count again.
const BATCH_RECORDS = 5000;
// A character takes three bytes at most, so this is well within one gRPC message.
const BATCH_CHARACTERS = 4 * 1024 * 1024;
// Hashing each line by itself costs a call for each, and hashing a whole batch keeps the garbage collector busy.
const HASH_STEP_CHARACTERS = 8 * 1024;
const MAX_OWNERS = 50_000;

type Lists = Pick<MergeRequest, 'observations' | 'names' | 'negatives' | 'certificates'> & {
  /** A hash of each observation's line. */
  readonly fingerprints: number[];
};

/**
 * Collects DNS records in batches, with a request for each owner. Each request has a digest, by which the store
 * recognises a batch that it has merged before, and a fingerprint for each observation, by which it recognises the
 * lines that a longer or shorter copy of the file had. All owners share the size limits, so memory does not grow with their
 * number.
 */
export class DnsBatches {
  readonly batcher = new Batcher({
    maxRecords: BATCH_RECORDS,
    maxSize: BATCH_CHARACTERS,
    empty: () => new Map<OwnerDigest, Lists>(),
    pack: (byOwner) => Array.from(byOwner, ([digest, lists]) => this.requestOf(digest, lists)),
  });
  private readonly digests = new Map<string, OwnerDigest>();
  private readonly defaultDigest: OwnerDigest;
  /** The same lines given another time are other sightings, and so get other fingerprints. */
  private readonly seed: number;

  constructor(private readonly file: FileState) {
    this.defaultDigest = this.digestOf(file.options.owner);
    this.seed = crc32(String(file.options.at));
  }

  addObservation(observation: Observation, dated: boolean, owner?: Owner): void {
    const { name, type, answer, count, firstSeen, lastSeen, minTtl, maxTtl, rrclass, sources } = observation;
    const times = this.timesText(dated, firstSeen, lastSeen);
    const details = `${minTtl ?? ''}-${maxTtl ?? ''} ${rrclass} ${sources.join()}`;
    const line = `${name} ${type} ${count || 1} ${times} ${details} ${answer.length} ${answer}\n`;
    const lists = this.listsFor(line, owner);
    lists.observations.push(observation);
    lists.fingerprints.push(crc32(line, this.seed));
  }

  addName(sighting: NameSighting, dated: boolean, owner?: Owner): void {
    const { name, firstSeen, lastSeen, sources } = sighting;
    const line = `${name} seen ${this.timesText(dated, firstSeen, lastSeen)} ${sources.join()}\n`;
    this.listsFor(line, owner).names.push(sighting);
  }

  addNegative(lookup: NegativeLookup, dated: boolean, owner?: Owner): void {
    const { name, at } = lookup;
    this.listsFor(`${name} missing ${this.timesText(dated, at, at)}\n`, owner).negatives.push(lookup);
  }

  addCertificate(certified: CertificateName, dated: boolean): void {
    const { name, seenAt, issuer, notBefore, notAfter, organisation } = certified;
    const certificate = JSON.stringify([issuer, notBefore, notAfter, organisation]);
    const line = `${name} certified ${this.timesText(dated, seenAt, seenAt)} ${certificate}\n`;
    this.listsFor(line).certificates.push(certified);
  }

  /** The file's modification time is left out of the digest, because it changes whenever the file is copied. */
  private timesText(dated: boolean, first: number, last: number): string | number {
    return dated ? `${first}-${last}` : (this.file.facts.time ?? '');
  }

  /** Adds a record's line to its owner's digest, and returns the lists that the record belongs in. */
  private listsFor(line: string, owner?: Owner): Lists {
    const digest = owner ? this.digestOf(owner) : this.defaultDigest;
    // This may cut the previous batch, whose digest must not cover the new line.
    const byOwner = this.batcher.next(line.length);
    digest.update(line);
    let lists = byOwner.get(digest);
    if (!lists) {
      lists = { observations: [], names: [], negatives: [], certificates: [], fingerprints: [] };
      byOwner.set(digest, lists);
    }
    return lists;
  }

  private digestOf(owner: Owner): OwnerDigest {
    const key = `${owner.customer} ${owner.tlp}`;
    let digest = this.digests.get(key);
    if (!digest) {
      if (this.digests.size >= MAX_OWNERS) {
        throw new Malformed(owner.customer, `is beyond the ${MAX_OWNERS} owners that one file may have`);
      }
      digest = new OwnerDigest(owner, this.file.options.at);
      this.digests.set(key, digest);
    }
    return digest;
  }

  private requestOf(digest: OwnerDigest, { fingerprints, ...lists }: Lists): MergeRequest {
    const { cumulative } = this.file.options;
    const section = { offset: digest.observations, fingerprints: Buffer.alloc(4 * fingerprints.length) };
    for (const [index, hash] of fingerprints.entries()) section.fingerprints.writeUInt32LE(hash, 4 * index);
    digest.observations += fingerprints.length;
    return {
      owner: digest.owner,
      ...lists,
      section,
      digest: digest.current(),
      advance: undefined,
      cumulative,
    };
  }
}

/**
 * A running hash of all of one owner's records so far. A file that is imported again gives the same digests, while
 * two equal batches in one file get different ones.
 */
class OwnerDigest {
  /** How many of the owner's observations are in the batches that have been cut. */
  observations = 0;
  private readonly hash: Hash;
  private unhashed = '';

  constructor(
    readonly owner: Owner,
    at: number | undefined,
  ) {
    this.hash = createHash('sha256').update(`${owner.customer} ${owner.tlp} ${at ?? ''}\n`);
  }

  update(line: string): void {
    this.unhashed += line;
    if (this.unhashed.length >= HASH_STEP_CHARACTERS) this.flush();
  }

  current(): Buffer {
    this.flush();
    return this.hash.copy().digest();
  }

  private flush(): void {
    this.hash.update(this.unhashed);
    this.unhashed = '';
  }
}
