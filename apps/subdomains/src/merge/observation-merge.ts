import type { NameKey } from '#net';
import type { LoggedRow, RowUpdate } from '#provenance';
import type { Observation, ToolNames } from '../observation.js';
import { packAnswer, packCode, packTime, packTtl } from '../storage/columns.js';
import {
  type NewRow,
  recordKeyOf,
  type RowIdentity,
  rowKeyOf,
  type StoredRows,
} from '../storage/observation-table.js';
import { EARLIER_ID } from '../storage/source.repository.js';
import {
  type BatchHistory,
  leastTtl,
  mergeTally,
  type StoredTally,
  type TallyChange,
} from '../storage/tally.js';
import { zoneOf } from '../storage/zone.js';

const NONE_UNDONE = new Set<string>();
// A tally of 32-bit integers alone is much quicker to write out than one that has ever held a float.
const FIRST_TIME = -(2 ** 31) | 0;
const LAST_TIME = (2 ** 31 - 1) | 0;

/** The lines of a batch that go to one row. They are those from `start` to before `end` in the sorted order. */
interface Arrival extends RowIdentity {
  readonly start: number;
  end: number;
}

/**
 * `inserts` and `logged` make their rows only as they are read. Rows that are kept while PostgreSQL works outlive the
 * young generation of the heap, which costs this service about a fifth more CPU.
 */
export interface MergePlan {
  readonly inserts: Iterable<NewRow>;
  readonly hasInserts: boolean;
  readonly updates: RowUpdate<StoredTally>[];
  readonly logged: Iterable<LoggedRow<StoredTally, TallyChange>>;
  /** The records that the owner had from no source, in key order. */
  readonly added: Observation[];
}

/** Works out how a batch's observations change the stored rows. It is built before the write lock is taken. */
export class ObservationMerge {
  /** In key order, so that PostgreSQL reads and writes its index of names from one end to the other. */
  private readonly arrivals: Arrival[] = [];
  /** The index in the batch of each line, sorted by row. */
  private readonly order: number[];

  constructor(
    private readonly observations: readonly Observation[],
    sourceIds: ReadonlyMap<ToolNames, number>,
  ) {
    this.order = Array.from(observations.keys()).sort((a, b) => compare(observations[a]!, observations[b]!));
    for (let at = 0; at < this.order.length; at++) {
      const observation = this.lineAt(at);
      if (at > 0 && compare(this.lineAt(at - 1), observation) === 0) this.arrivals.at(-1)!.end++;
      else this.arrivals.push(arrivalOf(observation, at, sourceIds.get(observation.toolNames)!));
    }
  }

  get keys(): NameKey[] {
    return this.arrivals.map(({ key }) => key);
  }

  get zones(): number[] {
    return this.arrivals.map(({ zone }) => zone);
  }

  answersOf(name: NameKey): string[] {
    return this.arrivals.filter(({ key }) => key === name).map(({ packed }) => packed.answer);
  }

  /** `isKnownDigest` says that this very batch was counted before, outside any import or by release 0.1.0. */
  plan(stored: StoredRows, history: BatchHistory, isKnownDigest: boolean): MergePlan {
    const repeatedLines = repeatedLinesOf(history);
    const replay = { shared: history, undone: NONE_UNDONE };
    const updates: RowUpdate<StoredTally>[] = [];
    const added: Observation[] = [];
    const known = new Map<Arrival, LoggedRow<StoredTally, TallyChange>>();
    for (const arrival of this.arrivals) {
      const record = stored.names.has(arrival.key) && recordKeyOf(arrival);
      if (!record || !stored.records.has(record)) {
        const [first, last] = [this.lineAt(arrival.start), added.at(-1)];
        if (!last || compareRecords(last, first) !== 0) added.push(first);
        continue;
      }
      const key = rowKeyOf(record, arrival.source);
      const before = stored.tallies.get(key) ?? null;
      const earlier = stored.tallies.get(rowKeyOf(record, EARLIER_ID));
      const change = this.changeOf(arrival, repeatedLines);
      // Nobody knows which source the rows of release 0.1.0 came from, so a running total is taken to include them.
      change[6] = Math.max(change[6] - (earlier?.[0] ?? 0), 0);
      if (isKnownDigest && (earlier || (before && history.number === 0))) removeCounts(change);
      known.set(arrival, [key, before, change]);
      const value = mergeTally(before, change, replay);
      if (before && value.some((cell, index) => cell !== before[index]))
        updates.push({ key, exists: true, value });
    }

    const isNew = (arrival: Arrival): boolean => !known.get(arrival)?.[1];
    const changeOf = (arrival: Arrival): TallyChange =>
      known.get(arrival)?.[2] ?? this.changeOf(arrival, repeatedLines);
    return {
      updates,
      added,
      hasInserts: this.arrivals.some(isNew),
      inserts: this.arrivals
        .values()
        .filter(isNew)
        .map((arrival) => [arrival, mergeTally(null, changeOf(arrival), replay)]),
      logged: this.arrivals
        .values()
        .map(
          (arrival) =>
            known.get(arrival) ?? [rowKeyOf(recordKeyOf(arrival), arrival.source), null, changeOf(arrival)],
        ),
    };
  }

  private lineAt(at: number): Observation {
    return this.observations[this.order[at]!]!;
  }

  private changeOf({ start, end }: Arrival, repeatedLines: number): TallyChange {
    const change: TallyChange = [0, LAST_TIME, FIRST_TIME, packTtl(undefined), packTtl(undefined), 0, 0];
    for (let at = start; at < end; at++) {
      const line = this.order[at]!;
      const { count, isTotal, firstSeen, lastSeen, minTtl, maxTtl, sources } = this.lineAt(at).tally;
      if (isTotal) change[6] = Math.max(change[6], count);
      else if (line < repeatedLines) change.push(count, line);
      else change[0] += count;
      change[1] = Math.min(change[1], packTime(firstSeen) | 0);
      change[2] = Math.max(change[2], packTime(lastSeen) | 0);
      change[3] = leastTtl(change[3], packTtl(minTtl));
      change[4] = Math.max(change[4], packTtl(maxTtl));
      change[5] |= sources;
    }
    return change;
  }
}

/** How many of a batch's first lines an earlier import had too. */
export function repeatedLinesOf({ earlier }: BatchHistory): number {
  return earlier.reduce((most, { lines }) => Math.max(most, lines), 0);
}

function removeCounts(change: TallyChange): void {
  change[0] = 0;
  change.splice(7);
}

function arrivalOf(observation: Observation, start: number, source: number): Arrival {
  const { key } = observation;
  const [rrclass, rrtype] = [packCode(observation.rrclass), packCode(observation.rrtype)];
  return {
    key,
    rrclass,
    rrtype,
    packed: packAnswer(observation.answer),
    source,
    zone: zoneOf(key),
    start,
    end: start + 1,
  };
}

function compare(a: Observation, b: Observation): number {
  return compareRecords(a, b) || compareText(a.toolNames, b.toolNames);
}

function compareRecords(a: Observation, b: Observation): number {
  if (a.key !== b.key) return a.key < b.key ? -1 : 1;
  return a.rrclass - b.rrclass || a.rrtype - b.rrtype || compareText(a.answer.text, b.answer.text);
}

function compareText(a: string, b: string): number {
  return a < b ? -1 : Number(a > b);
}
