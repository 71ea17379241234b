import type { FeedEntry, LoadFeedRequest } from '#contracts/reputation/v1/reputation';
import type { Snapshot } from '#contracts/snapshot/v1/snapshot';
import { Malformed, type Prefix } from '#net';
import { requireDecoded } from '../input/encoding.js';
import type { RawTime } from '../values/dates.js';
import { prefixesOf } from '../values/ranges.js';
import { recordTime } from './file-state.js';
import { SnapshotSink } from './snapshot.js';

const REFERENCE = /^\P{Cc}{0,256}$/u;

/** The details that a feed may give for an entry. An empty value counts as absent. */
interface Note {
  readonly firstSeen?: RawTime;
  readonly lastSeen?: RawTime;
  readonly reference?: string;
}

/** Turns what a format read into a feed's snapshot. */
export class FeedSink extends SnapshotSink<FeedEntry, LoadFeedRequest> {
  protected readonly nameOption = 'feed';

  /** An address, a prefix or a range. */
  entry(text: string, note: Note = {}): void {
    this.file.tally.skipIfMalformed(() => this.take(prefixesOf(text), note), undefined);
  }

  protected pack(entries: FeedEntry[], snapshot: Snapshot | undefined): LoadFeedRequest {
    return { entries, snapshot, category: this.file.facts.category ?? '' };
  }

  private take(prefixes: readonly Prefix[], { firstSeen, lastSeen, reference = '' }: Note): void {
    if (!REFERENCE.test(requireDecoded(reference))) {
      throw new Malformed(reference, 'is not a reference: one line of 256 characters at most');
    }
    const dates = {
      firstSeen: firstSeen ? recordTime(this.file, firstSeen) : 0,
      lastSeen: lastSeen ? recordTime(this.file, lastSeen) : 0,
    };
    for (const prefix of prefixes) this.add({ prefix: prefix.text, ...dates, reference }, prefix);
    this.file.tally.accepted++;
  }
}
