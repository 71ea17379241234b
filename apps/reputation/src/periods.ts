import type { Period } from '#contracts/reputation/v1/reputation';
import type { Period as StoredPeriod, SeriesTable } from '#snapshots';
import type { DatedNote, NoteSpan } from './storage/entry-note.repository.js';

/** The periods of one listed prefix as of `at`, oldest first, with the entry's own dates and reference. */
export function periodsOf(
  table: SeriesTable,
  stored: readonly StoredPeriod[],
  spans: readonly NoteSpan[],
  at: number,
): Period[] {
  const periods: Period[] = [];
  let delistedBefore = 0;
  for (const period of stored.toSorted((a, b) => a.since - b.since)) {
    const { since, until = Infinity } = period;
    const during = spans.filter(([oldest, newest]) => oldest.at < until && newest.at >= since);
    // A feed may keep an entry's original first date when it lists it again. That date is ignored, to keep the gap.
    const ownFirsts = during.map(([{ firstSeen }]) => firstSeen).filter((first) => first > delistedBefore);
    const firstSeen = Math.min(since, ...ownFirsts);
    if (firstSeen > at) break;

    const notes = during.flat().filter((note) => note.at >= since && note.at < until);
    notes.sort((a, b) => a.at - b.at);
    const lastSnapshot = table.lastSeen(period);
    const ownLast = notes.findLast((note) => note.at === lastSnapshot)?.lastSeen;
    const lastSeen = ownLast
      ? Math.min(ownLast, lastSnapshot, at)
      : since > at
        ? firstSeen
        : table.lastSeen({ ...period, until: Math.min(until, at + 1) });
    periods.push({
      firstSeen,
      lastSeen: Math.max(firstSeen, lastSeen),
      delistedAt: period.until !== undefined && until <= at ? until : 0,
      prefix: period.prefix.text,
      reference: referenceIn(notes, during, at),
    });
    delistedBefore = until;
  }
  return periods;
}

/** A period with no note of its own takes the reference of a span around it, if both ends of that span agree. */
function referenceIn(notes: readonly DatedNote[], spans: readonly NoteSpan[], at: number): string {
  const note =
    notes.findLast((known) => known.at <= at) ??
    notes[0] ??
    spans.find(([oldest, newest]) => oldest.reference === newest.reference)?.[0];
  return note?.reference ?? '';
}
