import type { SnapshotChange } from '#contracts/snapshot/v1/snapshot';
import { parsePrefix } from '#net';
import { CHUNK_RECORDS, type RequestContext } from '#runtime';
import type { Journal } from '#storage';

/** The journal's record of one snapshot. */
export interface JournalEntry {
  readonly source: string;
  readonly at: number;
  readonly families: readonly FamilyChange[];
  /** Set where it comes from undoing or forgetting. */
  readonly retraction?: boolean;
}

/** Prefixes are joined by spaces: as separate strings, a routing table's would take five times the memory. */
export interface FamilyChange {
  readonly newest: boolean;
  readonly added: string;
  readonly retired: string;
}

const RUN_OF_PREFIXES = new RegExp(`\\S+(?: \\S+){0,${CHUNK_RECORDS - 1}}`, 'g');
const NO_CHANGE = { source: '', at: 0, newest: false, retraction: false, added: [], retired: [] };

/** Streams the journal after a position, in parts of bounded size. Without one, it gives only the current position. */
export async function* changesAfter(
  journal: Journal<JournalEntry>,
  after: number | undefined,
  context: RequestContext,
): AsyncGenerator<SnapshotChange> {
  if (after === undefined) {
    yield { ...NO_CHANGE, position: (await journal.head(context)).position, lastPart: true };
    return;
  }
  for await (const { position, entry } of journal.after(after, context)) {
    const parts = entry.families.flatMap(partsOf);
    if (parts.length === 0)
      parts.push({ newest: entry.families.some(({ newest }) => newest), added: '', retired: '' });
    for (const part of parts) {
      yield {
        position,
        lastPart: part === parts.at(-1),
        source: entry.source,
        at: entry.at,
        newest: part.newest,
        retraction: entry.retraction ?? false,
        added: prefixesIn(part.added),
        retired: prefixesIn(part.retired),
      };
    }
  }
}

/** Retirements come first, so that a consumer that applies parts in order keeps a prefix whose values changed. */
function partsOf({ newest, added, retired }: FamilyChange): FamilyChange[] {
  return [
    ...(retired.match(RUN_OF_PREFIXES) ?? []).map((run) => ({ newest, added: '', retired: run })),
    ...(added.match(RUN_OF_PREFIXES) ?? []).map((run) => ({ newest, added: run, retired: '' })),
  ];
}

function prefixesIn(run: string): string[] {
  // PostgreSQL's spelling of some IPv6 prefixes differs from the canonical one.
  return run === '' ? [] : run.split(' ').map((prefix) => parsePrefix(prefix).text);
}
