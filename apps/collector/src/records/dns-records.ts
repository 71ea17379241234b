import { LRUCache } from 'lru-cache';
import type { SourceKind } from '#contracts/subdomains/v1/subdomains';
import { Malformed, parseAnswer, parseName, parseNameOrRoot, recordTypes, RR } from '#net';
import { legible } from '../input/encoding.js';
import type { Job, RawTime } from './delivery.js';
import { DnsDelivery } from './dns-delivery.js';
import { classOf, countOf, ttlOf, validityOf } from './dns-fields.js';
import { ownerOf, type RawOwner } from './dns-owner.js';
import { fileTime, recordTime } from './times.js';

interface RawSighting {
  readonly name: string;
  /** When the record says that it was seen, in any order. With none, it takes the file's time. */
  readonly times: readonly RawTime[];
  /** None means a sensor or a resolver for an observation, and a list for a name. */
  readonly sources?: SourceKind[];
  /** None means the import's. */
  readonly owner?: RawOwner;
}

export interface RawObservation extends RawSighting {
  /** A mnemonic or a number. */
  readonly type: string;
  readonly answer: string;
  readonly count?: string | number;
  /** In seconds. */
  readonly ttl?: number;
  /** The greatest TTL, where the file has a range. `ttl` is then the least. */
  readonly maxTtl?: number;
  /** A mnemonic or a number. None means IN. */
  readonly rrclass?: string;
}

/** One name in a certificate. Times are Unix seconds, and 0 is a validity that is not known. */
export interface RawCertificateName {
  readonly name: string;
  /** With none, it takes the file's time. */
  readonly seenAt?: number;
  readonly issuer: string;
  readonly notBefore: number;
  readonly notAfter: number;
  readonly organisation: string;
}

const USUAL_SOURCE: SourceKind[] = [];

/** Turns what a format read into canonical observations and names. */
export class DnsRecords {
  readonly delivery: DnsDelivery;
  // An IPv6 address is slow to normalise, and files repeat them.
  private readonly ipv6 = new LRUCache<string, string>({
    max: 4096,
    memoMethod: (text) => parseAnswer(RR.AAAA, text).text,
  });

  constructor(private readonly job: Job) {
    this.delivery = new DnsDelivery(job);
  }

  observation(raw: RawObservation): void {
    this.job.tally.guard(this.takeObservation, raw);
  }

  /** A name that was seen without a record. */
  name(name: string, times: readonly RawTime[] = [], sources?: SourceKind[], owner?: RawOwner): void {
    this.job.tally.guard(this.takeName, { name, times, sources, owner });
  }

  /** A lookup that was answered "no such name", at the last of these times. */
  missing(name: string, times: readonly RawTime[], owner?: RawOwner): void {
    this.job.tally.guard(this.takeMissing, { name, times, owner });
  }

  certificate(raw: RawCertificateName): void {
    this.job.tally.guard(this.takeCertificate, raw);
  }

  private readonly takeObservation = (raw: RawObservation): void => {
    const name = parseNameOrRoot(legible(raw.name.trim()));
    const type = recordTypes.parse(raw.type.trim());
    const data = legible(type === RR.TXT ? raw.answer : raw.answer.trim());
    const answer = type === RR.AAAA ? this.ipv6.memo(data) : parseAnswer(type, data).text;
    const times = this.secondsOf(raw.times);
    const ttl = ttlOf(raw.ttl ?? raw.maxTtl);
    const maxTtl = ttlOf(raw.maxTtl) ?? ttl;
    if (ttl !== undefined && ttl > maxTtl!)
      throw new Malformed(`${ttl}`, 'is a least TTL above the greatest');
    this.delivery.addObservation(
      {
        name,
        type: recordTypes.mnemonic(type),
        answer,
        firstSeen: Math.min(...times),
        lastSeen: Math.max(...times),
        count: raw.count === undefined ? 1 : countOf(raw.count),
        minTtl: ttl,
        maxTtl,
        rrclass: raw.rrclass ? classOf(raw.rrclass) : '',
        sources: raw.sources ?? USUAL_SOURCE,
      },
      raw.times.length > 0,
      ownerOf(raw.owner, this.job.options),
    );
    this.job.tally.accepted++;
  };

  private readonly takeName = (raw: RawSighting): void => {
    const times = this.secondsOf(raw.times);
    const sighting = {
      name: parseName(legible(raw.name.trim())),
      firstSeen: Math.min(...times),
      lastSeen: Math.max(...times),
      sources: raw.sources ?? USUAL_SOURCE,
    };
    this.delivery.addName(sighting, raw.times.length > 0, ownerOf(raw.owner, this.job.options));
    this.job.tally.accepted++;
  };

  private readonly takeMissing = (raw: RawSighting): void => {
    const lookup = { name: parseName(legible(raw.name.trim())), at: Math.max(...this.secondsOf(raw.times)) };
    this.delivery.addNegative(lookup, raw.times.length > 0, ownerOf(raw.owner, this.job.options));
    this.job.tally.accepted++;
  };

  private readonly takeCertificate = (raw: RawCertificateName): void => {
    if (raw.name.includes('@')) throw new Malformed(raw.name, 'is a mailbox, not a domain name');
    const certified = {
      name: parseName(legible(raw.name.trim())),
      seenAt: raw.seenAt === undefined ? fileTime(this.job) : recordTime(this.job, raw.seenAt),
      issuer: raw.issuer.toWellFormed(),
      notBefore: validityOf(raw.notBefore),
      notAfter: validityOf(raw.notAfter),
      organisation: raw.organisation.toWellFormed(),
    };
    this.delivery.addCertificate(certified, raw.seenAt !== undefined);
    this.job.tally.accepted++;
  };

  private secondsOf(times: readonly RawTime[]): number[] {
    return times.length > 0 ? times.map((time) => recordTime(this.job, time)) : [fileTime(this.job)];
  }
}
