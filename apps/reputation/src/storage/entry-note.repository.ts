import { parsePrefix } from '#net';
import { chunksOf } from '#runtime';
import { columnsOf, type Session } from '#storage';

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

/** Stores one snapshot's notes. If it was loaded before, the notes that came only from that load are removed first. */
export async function saveNotes(
  session: Session,
  { feed, at, families }: { feed: string; at: number; families: readonly number[] },
  notes: ReadonlyMap<string, EntryNote>,
): Promise<void> {
  await session.run(
    `DELETE FROM reputation.entry_note
     WHERE feed = $1 AND oldest_at = $2 AND newest_at = $2 AND family(prefix) = ANY ($3)`,
    [feed, at, families],
  );
  const rows = Array.from(notes, ([prefix, note]) => [prefix, note.firstSeen, note.lastSeen, note.reference]);
  for (const chunk of chunksOf(rows)) {
    await session.run(
      `INSERT INTO reputation.entry_note AS known
       SELECT first_seen, $2, last_seen, $2, last_seen, $1, prefix, reference, reference
       FROM unnest($3::cidr[], $4::bigint[], $5::bigint[], $6::text[])
         AS given (prefix, first_seen, last_seen, reference)
       ON CONFLICT (feed, prefix, first_seen) DO UPDATE SET ${extend('oldest', '<=')}, ${extend('newest', '>=')}
       WHERE $2 <= known.oldest_at OR $2 >= known.newest_at`,
      [feed, at, ...columnsOf(chunk)],
    );
  }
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

/** SQL assignments that extend one end of a span to this snapshot, if the snapshot lies beyond that end. */
function extend(end: 'oldest' | 'newest', beyond: '<=' | '>='): string {
  return [`${end}_at`, `${end}_last_seen`, `${end}_reference`]
    .map(
      (name) =>
        `${name} = CASE WHEN $2 ${beyond} known.${end}_at THEN excluded.${name} ELSE known.${name} END`,
    )
    .join(', ');
}
