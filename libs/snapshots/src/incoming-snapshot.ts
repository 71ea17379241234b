import type { Snapshot } from '#contracts/snapshot/v1/snapshot';
import { type Family, quote } from '#net';
import { invalidField, pastTimeFrom } from '#runtime';
import type { Entry, Heading, SnapshotPart } from './snapshot.js';

const SOURCE = /^[\w.-]{1,128}$/;

/** A stream of parts, which is a snapshot only if its last message says so. */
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
  closing(now: number): { heading: Heading; alongside: SnapshotPart['alongside'] } {
    if (!this.last?.snapshot)
      throw invalidField('snapshot', 'the stream ended without it, so nothing was changed');
    const heading = headingFrom(this.last.snapshot, this.families, now);
    if (heading.families.length === 0 && !this.last.hasOtherEntries) {
      throw invalidField(
        'snapshot.families',
        'a snapshot with no entries must name the families that it empties',
      );
    }
    return { heading, alongside: this.last.alongside };
  }
}

function headingFrom(snapshot: Snapshot, ofEntries: ReadonlySet<Family>, now: number): Heading {
  const { source } = snapshot;
  if (!SOURCE.test(source)) {
    throw invalidField(
      'snapshot.source',
      `${quote(source)} is not 1 to 128 letters, digits, ".", "_" or "-"`,
    );
  }
  const at = pastTimeFrom('snapshot.at', snapshot.at, now);
  const families = new Set([...ofEntries, ...snapshot.families.map(familyFrom)]);
  return { source, at, families: [...families].sort((a, b) => a - b) };
}

function familyFrom(family: number, index: number): Family {
  if (family === 4 || family === 6) return family;
  throw invalidField(`snapshot.families[${index}]`, `${family} is neither IPv4 nor IPv6`);
}
