import { parsePrefix } from '#net';
import { chunksOf } from '#runtime';
import { columnsOf, type Session, SqlMigration } from '#storage';

/** What a feed says of an entry beyond listing it. A date that it does not give is 0. */
export interface Note {
  readonly firstSeen: number;
  readonly lastSeen: number;
  readonly reference: string;
}

/** A note as the snapshot of one time had it. */
export interface DatedNote extends Note {
  readonly at: number;
}

/** The notes of the oldest and the newest snapshot that gave an entry the same first date. */
export type NoteSpan = readonly [oldest: DatedNote, newest: DatedNote];

type Side = [at: string, lastSeen: string, reference: string];

export class CreateEntryNotes extends SqlMigration {
  readonly name = 'CreateEntryNotes1797638403000';
  protected readonly sql = `
    -- Apart from the periods, so that a changed note is no delisting. Both ends are kept, since a snapshot
    -- that arrives late may part them into two periods.
    CREATE TABLE entry_note (
      first_seen       bigint NOT NULL,
      oldest_at        bigint NOT NULL,
      oldest_last_seen bigint NOT NULL,
      newest_at        bigint NOT NULL,
      newest_last_seen bigint NOT NULL,
      feed             text NOT NULL,
      prefix           cidr NOT NULL,
      oldest_reference text NOT NULL,
      newest_reference text NOT NULL,
      PRIMARY KEY (feed, prefix, first_seen)
    );`;
}

/** Records the notes of one snapshot, in place of any that only an earlier load of the same time gave. */
export async function saveNotes(
  session: Session,
  { feed, at, families }: { feed: string; at: number; families: readonly number[] },
  notes: ReadonlyMap<string, Note>,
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
       ON CONFLICT (feed, prefix, first_seen) DO UPDATE SET ${moved('oldest', '<=')}, ${moved('newest', '>=')}
       WHERE $2 <= known.oldest_at OR $2 >= known.newest_at`,
      [feed, at, ...columnsOf(chunk)],
    );
  }
}

/** A feed's notes by prefix. */
export async function readNotes(session: Session, feed: string): Promise<Map<string, NoteSpan[]>> {
  const notes = new Map<string, NoteSpan[]>();
  const pages = session.pages<[prefix: string, firstSeen: string, ...Side, ...Side]>(
    `SELECT prefix, first_seen, oldest_at, oldest_last_seen, oldest_reference,
       newest_at, newest_last_seen, newest_reference
     FROM reputation.entry_note WHERE feed = $1`,
    [feed],
  );
  for await (const page of pages) {
    for (const [prefix, firstSeen, ...sides] of page) {
      const noteAt = (start: number): DatedNote => ({
        at: Number(sides[start]),
        firstSeen: Number(firstSeen),
        lastSeen: Number(sides[start + 1]),
        reference: sides[start + 2]!,
      });
      const { text } = parsePrefix(prefix);
      notes.set(text, [...(notes.get(text) ?? []), [noteAt(0), noteAt(3)]]);
    }
  }
  return notes;
}

/** The assignments that move one end of a span to a snapshot that lies beyond it. */
function moved(end: 'oldest' | 'newest', beyond: '<=' | '>='): string {
  return [`${end}_at`, `${end}_last_seen`, `${end}_reference`]
    .map(
      (name) =>
        `${name} = CASE WHEN $2 ${beyond} known.${end}_at THEN excluded.${name} ELSE known.${name} END`,
    )
    .join(', ');
}
