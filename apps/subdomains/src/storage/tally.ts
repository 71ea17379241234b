// The rule by which observations merge, on values as their columns hold them. The undo log stores these tuples, so
// their shape must not change.
import type { Replay } from '#provenance';
import { UNKNOWN_TTL } from './columns.js';

/** Everything about a stored observation that merging can change. */
export type StoredTally = readonly [
  count: number,
  firstSeen: number,
  lastSeen: number,
  minTtl: number,
  maxTtl: number,
  kinds: number,
  firstBatch: number,
];

/**
 * What one batch says of an observation. `sum` is added to the count, which is then raised to `total` if it is lower.
 * Lines that an earlier import had too are not in `sum`, but follow as pairs of count and index in the batch.
 */
export type TallyChange = [
  sum: number,
  firstSeen: number,
  lastSeen: number,
  minTtl: number,
  maxTtl: number,
  kinds: number,
  total: number,
  ...repeated: number[],
];

/** A batch of an earlier import whose first `lines` lines are those of this batch. */
export interface EarlierBatch {
  readonly number: number;
  readonly importId: string;
  readonly lines: number;
}

export interface BatchHistory {
  /** Grows with each batch of an import. It is 0 for other writes. */
  readonly number: number;
  /** Newest first. */
  readonly earlier: readonly EarlierBatch[];
}

export function mergeTally(
  stored: StoredTally | null,
  change: TallyChange,
  { shared: batch, undone }: Replay<BatchHistory>,
): StoredTally {
  const [sum, firstSeen, lastSeen, minTtl, maxTtl, kinds, total] = change;
  let count = (stored?.[0] ?? 0) + sum;
  for (let at = 7; at < change.length; at += 2) {
    const index = change[at + 1]!;
    const latest = batch.earlier.find(({ lines, importId }) => index < lines && !undone.has(importId));
    // A row that was created after that batch has been pruned or forgotten in between, and lost its count.
    if (!stored || !latest || stored[6] > latest.number) count += change[at]!;
  }
  count = Math.min(Math.max(count, total), Number.MAX_SAFE_INTEGER);
  if (!stored) return [count, firstSeen, lastSeen, minTtl, maxTtl, kinds, batch.number];
  return [
    count,
    Math.min(stored[1], firstSeen),
    Math.max(stored[2], lastSeen),
    leastTtl(stored[3], minTtl),
    Math.max(stored[4], maxTtl),
    stored[5] | kinds,
    stored[6],
  ];
}

export function leastTtl(a: number, b: number): number {
  return a === UNKNOWN_TTL || b === UNKNOWN_TTL ? Math.max(a, b) : Math.min(a, b);
}
