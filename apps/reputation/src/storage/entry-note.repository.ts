import { parsePrefix } from '#net';
import { type LoggedWrite, RowTable } from '#provenance';
import type { SnapshotHeader } from '#snapshots';
import { type Session } from '#storage';
import { partitionOfFeed } from './feed.repository.js';

/** The dates and the reference that a feed itself gives for an entry. A missing date is 0. */
export interface EntryNote {
  readonly firstSeen: number;
  readonly lastSeen: number;
  readonly reference: string;
}

/** A note, with the time of the snapshot that it came from. */
export interface DatedNote extends EntryNote {
  readonly at: number;
}

/** The notes of the oldest and the newest snapshot that gave an entry the same first date. */
export type NoteSpan = readonly [oldest: DatedNote, newest: DatedNote];

type SpanEnd = [at: string, lastSeen: string, reference: string];

interface NoteKey {
  readonly prefix: string;
  readonly feed: string;
  readonly first_seen: number;
}

type NoteRow = Record<`${'oldest' | 'newest'}_${'at' | 'last_seen'}`, number> &
  Record<`${'oldest' | 'newest'}_reference`, string>;

/** What the snapshot of one time says of an entry. Without a note, it takes back what that time alone had said. */
type NoteChange = readonly [at: number, note?: readonly [lastSeen: number, reference: string]];

export const ENTRY_NOTES = new RowTable<NoteKey, NoteRow, NoteChange>({
  name: 'reputation.entry_note',
  key: { feed: 'text', prefix: 'cidr', first_seen: 'int8' },
  narrowedBy: ['prefix'],
  columns: {
    oldest_at: 'int8',
    oldest_last_seen: 'int8',
    oldest_reference: 'text',
    newest_at: 'int8',
    newest_last_seen: 'int8',
    newest_reference: 'text',
  },
  apply(stored, [at, note]) {
    if (!note) return stored?.oldest_at === at && stored.newest_at === at ? null : stored;
    const oldest = { oldest_at: at, oldest_last_seen: note[0], oldest_reference: note[1] };
    const newest = { newest_at: at, newest_last_seen: note[0], newest_reference: note[1] };
    if (!stored) return { ...oldest, ...newest };
    return { ...stored, ...(at <= stored.oldest_at && oldest), ...(at >= stored.newest_at && newest) };
  },
});

/** Stores one snapshot's notes. If it was loaded before, the notes that came only from that load are removed first. */
export async function saveNotes(
  write: LoggedWrite,
  { source: feed, at, families }: SnapshotHeader,
  notes: ReadonlyMap<string, EntryNote>,
): Promise<void> {
  const replaced = await write.session.rows<[string, string]>(
    `SELECT prefix, first_seen FROM reputation.entry_note
     WHERE feed = $1 AND oldest_at = $2 AND newest_at = $2 AND family(prefix) = ANY ($3)`,
    [feed, at, families],
  );
  const changes = replaced.map(([prefix, firstSeen]): [NoteKey, NoteChange] => [
    { feed, prefix: parsePrefix(prefix).text, first_seen: Number(firstSeen) },
    [at],
  ]);
  for (const [prefix, { firstSeen, lastSeen, reference }] of notes)
    changes.push([{ feed, prefix, first_seen: firstSeen }, [at, [lastSeen, reference]]]);
  await write.merge(ENTRY_NOTES, partitionOfFeed(feed), changes);
}

/** A feed's notes by prefix. */
export async function readNotes(session: Session, feed: string): Promise<Map<string, NoteSpan[]>> {
  const notes = new Map<string, NoteSpan[]>();
  const pages = session.pages<[prefix: string, firstSeen: string, ...SpanEnd, ...SpanEnd]>(
    `SELECT prefix, first_seen, oldest_at, oldest_last_seen, oldest_reference,
       newest_at, newest_last_seen, newest_reference
     FROM reputation.entry_note WHERE feed = $1`,
    [feed],
  );
  for await (const page of pages) {
    for (const [prefix, firstSeen, ...ends] of page) {
      const noteAt = (start: number): DatedNote => ({
        at: Number(ends[start]),
        firstSeen: Number(firstSeen),
        lastSeen: Number(ends[start + 1]),
        reference: ends[start + 2]!,
      });
      const { text } = parsePrefix(prefix);
      notes.set(text, [...(notes.get(text) ?? []), [noteAt(0), noteAt(3)]]);
    }
  }
  return notes;
}
