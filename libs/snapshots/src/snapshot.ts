import type { Provenance } from '#contracts/provenance/v1/provenance';
import type { Snapshot } from '#contracts/snapshot/v1/snapshot';
import { type Family, type Prefix, quote } from '#net';
import { type LoggedWrite, provenanceFrom } from '#provenance';
import { invalidField, pastTimeFrom } from '#runtime';
import type { Session } from '#storage';
import type { SeriesTable } from './series-table.js';

/** A kind of data that arrives as snapshots, such as routes or feed listings. */
export interface SnapshotKind {
  readonly name: string;
  /** Called in the transaction that reads new tables, to read other data that must be consistent with them. */
  onRefresh?(
    session: Session,
    tables: readonly SeriesTable[],
    previous: readonly SeriesTable[],
  ): Promise<void>;
  /** Which periods are cached in memory: only the current ones, or all. The database keeps them all. */
  readonly caches: 'current' | 'history';
  /** An SQL condition on `period` that is true for rows that pruning must keep. $1 is the source, and $2 the cutoff. */
  readonly keptByPruning?: string;
  /** Called in the transaction that pruned or forgot periods of these prefixes, to remove the data that depends on them. */
  onPrune?(session: Session, source: string, prefixes: readonly string[]): Promise<void>;
}

/** One prefix in a snapshot. */
export interface Entry {
  readonly prefix: Prefix;
  /** A set, such as a route's origins, with no line breaks. A prefix that is given twice has the values of both. */
  readonly values: readonly string[];
}

/** One message of a snapshot's stream. */
export interface SnapshotPart {
  readonly entries: readonly Entry[];
  /** Set on the last part, and only there. */
  readonly snapshot: Snapshot | undefined;
  /** On the last part: further writes to make in the snapshot's transaction. */
  readonly alsoWrite?: (write: LoggedWrite, header: SnapshotHeader) => Promise<void>;
  /** On the last part: true if `alsoWrite` stores entries of its own, so that the snapshot needs no address family. */
  readonly hasOtherEntries?: boolean;
}

/** A snapshot's source, time and address families. They are known only once its stream has ended. */
export interface SnapshotHeader {
  readonly source: string;
  readonly at: number;
  readonly families: readonly Family[];
  readonly provenance: Provenance;
}

const SOURCE = /^[\w.-]{1,128}$/;

/** Reads and checks an uploaded stream of parts. It is a complete snapshot only if its last part has `snapshot` set. */
export class IncomingSnapshot {
  private readonly families = new Set<Family>();
  private last: SnapshotPart | undefined;

  constructor(private readonly parts: AsyncIterable<SnapshotPart>) {}

  async *batches(): AsyncGenerator<readonly Entry[]> {
    for await (const part of this.parts) {
      if (this.last?.snapshot)
        throw invalidField('snapshot', 'must be on the last message, but another followed it');
      for (const { prefix } of part.entries) this.families.add(prefix.family);
      this.last = part;
      yield part.entries;
    }
  }

  /** Checks how the stream ended, once its batches have been read. */
  finish(now: number): { header: SnapshotHeader; alsoWrite: SnapshotPart['alsoWrite'] } {
    if (!this.last?.snapshot)
      throw invalidField('snapshot', 'the stream ended without it, so nothing was changed');
    const header = headerFrom(this.last.snapshot, this.families, now);
    if (header.families.length === 0 && !this.last.hasOtherEntries) {
      throw invalidField(
        'snapshot.families',
        'a snapshot with no entries must name the families that it empties',
      );
    }
    return { header, alsoWrite: this.last.alsoWrite };
  }
}

function headerFrom(snapshot: Snapshot, ofEntries: ReadonlySet<Family>, now: number): SnapshotHeader {
  const { source } = snapshot;
  if (!SOURCE.test(source)) {
    throw invalidField(
      'snapshot.source',
      `${quote(source)} is not 1 to 128 letters, digits, ".", "_" or "-"`,
    );
  }
  const provenance = provenanceFrom(snapshot.provenance, source);
  const at = pastTimeFrom('snapshot.at', snapshot.at, now);
  const families = new Set([...ofEntries, ...snapshot.families.map(familyFrom)]);
  return { source, at, families: [...families].sort((a, b) => a - b), provenance };
}

function familyFrom(family: number, index: number): Family {
  if (family === 4 || family === 6) return family;
  throw invalidField(`snapshot.families[${index}]`, `${family} is neither IPv4 nor IPv6`);
}
