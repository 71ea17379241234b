import type { FeedEntry, LoadFeedRequest } from '#contracts/reputation/v1/reputation';
import { parsePrefix, parseTime, quote } from '#net';
import { invalidField, parseEach, parseField } from '#runtime';
import type { Entry, SnapshotPart } from '#snapshots';
import { type EntryNote, saveNotes } from './storage/entry-note.repository.js';
import { saveFeed } from './storage/feed.repository.js';

const MAX_CATEGORY_LENGTH = 128;
const MAX_REFERENCE_LENGTH = 256;

/** Checks the messages of a feed's snapshot as they arrive. */
export async function* feedParts(requests: AsyncIterable<LoadFeedRequest>): AsyncGenerator<SnapshotPart> {
  const notes = new NoteCollector();
  const entryOf = (entry: FeedEntry): Entry => {
    const prefix = parseField('prefix', parsePrefix, entry.prefix);
    if (entry.firstSeen || entry.lastSeen || entry.reference) notes.add(prefix.text, checked(entry));
    return { prefix, values: [] };
  };
  for await (const { entries, snapshot, category } of requests) {
    checkLine('category', category, MAX_CATEGORY_LENGTH);
    yield {
      entries: parseEach('entries', entries, entryOf),
      snapshot,
      alsoWrite: async (write, header) => {
        await saveFeed(write, header.source, category, header.at);
        await saveNotes(write, header, notes.merged());
      },
    };
  }
}

/** Collects one snapshot's notes. A repeated entry gets its earliest and latest dates, and all its references. */
class NoteCollector {
  private readonly byPrefix = new Map<string, EntryNote[]>();

  add(prefix: string, note: EntryNote): void {
    const known = this.byPrefix.get(prefix);
    if (known) known.push(note);
    else this.byPrefix.set(prefix, [note]);
  }

  merged(): Map<string, EntryNote> {
    return new Map(this.byPrefix.entries().map(([prefix, notes]) => [prefix, merge(notes)]));
  }
}

function merge(notes: readonly EntryNote[]): EntryNote {
  const references = new Set(notes.map(({ reference }) => reference).filter(Boolean));
  return {
    firstSeen: notes.reduce((first, { firstSeen }) => Math.min(first || firstSeen, firstSeen || first), 0),
    lastSeen: notes.reduce((last, { lastSeen }) => Math.max(last, lastSeen), 0),
    reference: [...references].sort().join(', '),
  };
}

function checked(note: EntryNote): EntryNote {
  parseField('first_seen', parseTime, String(note.firstSeen));
  parseField('last_seen', parseTime, String(note.lastSeen));
  checkLine('reference', note.reference, MAX_REFERENCE_LENGTH);
  return note;
}

function checkLine(field: string, text: string, most: number): void {
  if (text.length > most || /\p{Cc}/u.test(text)) {
    throw invalidField(field, `${quote(text)} is not one line of ${most} characters at most`);
  }
}
