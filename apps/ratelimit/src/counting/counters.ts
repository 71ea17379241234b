import type { RequestContext } from '#runtime';

/** So many hits in a window that opens with its first hit. */
export interface Limit {
  readonly seconds: number;
  readonly hits: number;
}

export interface Charge {
  /** Who is counted. A batch has one charge for each subject. */
  readonly subject: string;
  readonly hits: number;
  readonly limits: readonly Limit[];
}

export interface Receipt {
  /** How many of the hits every limit had room for. Only those were counted. */
  readonly granted: number;
  /** For each limit, in order: its count with the granted hits, and the time until its window closes. */
  readonly windows: readonly { readonly used: number; readonly resetMs: number }[];
}

export interface Refund {
  readonly subject: string;
  readonly hits: number;
  /** How long ago the hits were charged, or a little more. */
  readonly ageMs: number;
}

export interface Reading {
  readonly subject: string;
  readonly seconds: number;
  readonly used: number;
  /** In Unix seconds. */
  readonly lastHitAt: number;
}

/** Counts that every replica shares. */
export abstract class Counters {
  /** Charges each subject atomically, and gives the receipts in order. */
  abstract charge(charges: readonly Charge[], context: RequestContext): Promise<Receipt[]>;

  /** Takes hits back from the windows that were already open when they were charged. */
  abstract refund(refund: Refund, context: RequestContext): Promise<void>;

  /** The subjects' open windows. */
  abstract read(subjects: readonly string[], context: RequestContext): Promise<Reading[]>;
}
