import { LRUCache } from 'lru-cache';
import type { MergeRequest, SourceKind, ToolSources } from '#contracts/subdomains/v1/subdomains';
import { type Owner, Tlp } from '#contracts/tenancy/v1/tenancy';
import {
  attempt,
  CLASS_IN,
  Malformed,
  MAX_TOOL_SOURCES,
  parseAnswer,
  parseCustomer,
  parseName,
  parseNameOrRoot,
  parseToolSource,
  recordClasses,
  recordTypes,
  RR,
} from '#net';
import { Failure } from '#runtime';
import { ownerFrom, parseTlp } from '#tenancy';
import { requireDecoded } from '../input/encoding.js';
import type { Options } from '../options.js';
import type { RawTime } from '../values/dates.js';
import { countOf } from '../values/numbers.js';
import type { RecordSink } from './batcher.js';
import { DnsBatches } from './dns-batches.js';
import { type FileState, fileTime, recordTime } from './file-state.js';

interface RawSighting {
  readonly name: string;
  /** The times at which the record was seen, in any order. If there are none, the file's time is used. */
  readonly times: readonly RawTime[];
  /** If unset, an observation counts as seen in DNS, and a name as seen in a list. */
  readonly sources?: SourceKind[];
  /** If unset, the record belongs to the import's owner. */
  readonly owner?: RawOwner;
  /** Who saw it, as the file says: a sensor's ID, or the services that a tool asked. */
  readonly seenBy?: SeenBy | undefined;
}

/** `complete` is for Recon's own export, whose names already include the source of each record. */
export type SeenBy = readonly string[] | { readonly complete: readonly string[] };

export interface RawObservation extends RawSighting {
  /** A mnemonic or a number. */
  readonly type: string;
  readonly answer: string;
  readonly count?: string | number;
  /** In seconds. */
  readonly ttl?: number;
  /** The greatest TTL, where the file has a range. `ttl` is then the least. */
  readonly maxTtl?: number;
  /** A mnemonic or a number. If unset, the class is IN. */
  readonly rrclass?: string;
}

/** One name in a certificate. Times are Unix seconds, and 0 is a validity that is not known. */
export interface RawCertificateName {
  readonly name: string;
  /** If unset, the file's time is used. */
  readonly seenAt?: number;
  readonly issuer: string;
  readonly notBefore: number;
  readonly notAfter: number;
  readonly organisation: string;
}

const DEFAULT_SOURCES: SourceKind[] = [];

/** The owner that a record names for itself. */
export interface RawOwner {
  readonly customer?: string;
  /** A word, such as "amber". */
  readonly tlp?: string;
}

const MAX_TTL = 0xffffffff;
const MAX_SETS_OF_TOOL_SOURCES = 10_000;
const SOURCES_NOT_KEPT =
  "some records are stored without the file's own names for who saw them: a record may have 64, " +
  'each one line of up to 256 characters, and a file 10,000 different sets';

/** Turns what a format read into canonical observations and names. */
export class DnsSink implements RecordSink<MergeRequest> {
  readonly batcher: DnsBatches['batcher'];
  private readonly batches: DnsBatches;
  private readonly toolSources = new Map<string, ToolSources>();
  // An IPv6 address is slow to normalise, and files repeat them.
  private readonly ipv6 = new LRUCache<string, string>({
    max: 4096,
    memoMethod: (text) => parseAnswer(RR.AAAA, text).text,
  });

  constructor(private readonly file: FileState) {
    this.batches = new DnsBatches(file);
    this.batcher = this.batches.batcher;
  }

  verify(): void {
    if (this.file.tally.accepted > 0 || this.file.facts.mayBeEmpty) return;
    throw new Failure('invalid', 'the file is empty: it has no records');
  }

  observation(raw: RawObservation): void {
    this.file.tally.skipIfMalformed(this.takeObservation, raw);
  }

  /** A name that was seen without a record. */
  name(
    name: string,
    times: readonly RawTime[] = [],
    sources?: SourceKind[],
    owner?: RawOwner,
    seenBy?: SeenBy,
  ): void {
    this.file.tally.skipIfMalformed(this.takeName, { name, times, sources, owner, seenBy });
  }

  /** A lookup that was answered "no such name", at the last of these times. */
  missing(name: string, times: readonly RawTime[], owner?: RawOwner): void {
    this.file.tally.skipIfMalformed(this.takeMissing, { name, times, owner });
  }

  certificate(raw: RawCertificateName): void {
    this.file.tally.skipIfMalformed(this.takeCertificate, raw);
  }

  private readonly takeObservation = (raw: RawObservation): void => {
    const name = parseNameOrRoot(requireDecoded(raw.name.trim()));
    const type = recordTypes.parse(raw.type.trim());
    const data = requireDecoded(type === RR.TXT ? raw.answer : raw.answer.trim());
    const answer = type === RR.AAAA ? this.ipv6.memo(data) : parseAnswer(type, data).text;
    const times = this.secondsOf(raw.times);
    const ttl = ttlOf(raw.ttl ?? raw.maxTtl);
    const maxTtl = ttlOf(raw.maxTtl) ?? ttl;
    if (ttl !== undefined && ttl > maxTtl!)
      throw new Malformed(`${ttl}`, 'is a least TTL above the greatest');
    this.batches.addObservation(
      {
        name,
        type: recordTypes.mnemonic(type),
        answer,
        firstSeen: Math.min(...times),
        lastSeen: Math.max(...times),
        // A line with no count is one sighting and no running total, which the store is told by a count of 0.
        count: raw.count === undefined ? Number(!this.file.options.cumulative) : countOf(raw.count),
        minTtl: ttl,
        maxTtl,
        rrclass: raw.rrclass ? classOf(raw.rrclass) : '',
        sources: raw.sources ?? DEFAULT_SOURCES,
        toolSources: this.toolSourcesOf(raw),
      },
      raw.times.length > 0,
      ownerOf(raw.owner, this.file.options),
    );
    this.file.tally.accepted++;
  };

  private readonly takeName = (raw: RawSighting): void => {
    const times = this.secondsOf(raw.times);
    const sighting = {
      name: parseName(requireDecoded(raw.name.trim())),
      firstSeen: Math.min(...times),
      lastSeen: Math.max(...times),
      sources: raw.sources ?? DEFAULT_SOURCES,
      toolSources: this.toolSourcesOf(raw),
    };
    this.batches.addName(sighting, raw.times.length > 0, ownerOf(raw.owner, this.file.options));
    this.file.tally.accepted++;
  };

  private readonly takeMissing = (raw: RawSighting): void => {
    const lookup = {
      name: parseName(requireDecoded(raw.name.trim())),
      at: Math.max(...this.secondsOf(raw.times)),
    };
    this.batches.addNegative(lookup, raw.times.length > 0, ownerOf(raw.owner, this.file.options));
    this.file.tally.accepted++;
  };

  private readonly takeCertificate = (raw: RawCertificateName): void => {
    if (raw.name.includes('@')) throw new Malformed(raw.name, 'is a mailbox, not a domain name');
    const certified = {
      name: parseName(requireDecoded(raw.name.trim())),
      seenAt: raw.seenAt === undefined ? fileTime(this.file) : recordTime(this.file, raw.seenAt),
      issuer: raw.issuer.toWellFormed(),
      notBefore: validitySeconds(raw.notBefore),
      notAfter: validitySeconds(raw.notAfter),
      organisation: raw.organisation.toWellFormed(),
    };
    this.batches.addCertificate(certified, raw.seenAt !== undefined);
    this.file.tally.accepted++;
  };

  /** A name that cannot be kept costs the record nothing, but the report says so. */
  private toolSourcesOf({ seenBy }: RawSighting): ToolSources | undefined {
    if (!seenBy) return undefined;
    const { source, defaultSource } = this.file.options;
    const complete = 'complete' in seenBy && !source && !defaultSource;
    const names = ('complete' in seenBy ? seenBy.complete : seenBy)
      .map((name) => name.trim())
      .filter(Boolean);
    if (names.length === 0) return undefined;
    const key = JSON.stringify([complete, names]);
    if (!this.toolSources.has(key)) {
      const isValid =
        names.length <= MAX_TOOL_SOURCES && names.every((name) => attempt(parseToolSource, name));
      if (!isValid || this.toolSources.size >= MAX_SETS_OF_TOOL_SOURCES) {
        this.file.tally.warn('sources', SOURCES_NOT_KEPT);
        return undefined;
      }
      this.toolSources.set(key, { names, complete });
    }
    return this.toolSources.get(key);
  }

  private secondsOf(times: readonly RawTime[]): number[] {
    return times.length > 0 ? times.map((time) => recordTime(this.file, time)) : [fileTime(this.file)];
  }
}

/**
 * A record's owner. If the import is for a customer, the record cannot name another. The stricter of the two TLPs
 * applies.
 */
function ownerOf(raw: RawOwner | undefined, { owner, dnsOnly }: Options): Owner | undefined {
  if (raw === undefined) return undefined;
  const own = ownerFrom({
    customer: raw.customer === undefined ? '' : parseCustomer(raw.customer),
    tlp: raw.tlp === undefined ? Tlp.UNSPECIFIED : parseTlp(raw.tlp),
  });
  const bound = dnsOnly || owner.customer !== '';
  if (bound && own.customer !== '' && own.customer !== owner.customer) {
    throw new Malformed(own.customer, 'is not the customer that this import is for');
  }
  return { customer: own.customer || owner.customer, tlp: own.tlp > owner.tlp ? own.tlp : owner.tlp };
}

function ttlOf(ttl: number | undefined): number | undefined {
  if (ttl === undefined || (Number.isInteger(ttl) && ttl >= 0 && ttl <= MAX_TTL)) return ttl;
  throw new Malformed(String(ttl), 'is not a TTL');
}

function classOf(text: string): string {
  const code = recordClasses.parse(text.trim());
  return code === CLASS_IN ? '' : recordClasses.mnemonic(code);
}

/**
 * A certificate may be valid from before 1970 or until 9999. A time that cannot be used becomes 0, and its names are
 * kept.
 */
export function validitySeconds(seconds: number): number {
  return seconds > 0 && Number.isFinite(seconds) ? Math.floor(seconds) : 0;
}
