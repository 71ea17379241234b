const MAX_BITS = 16;

/**
 * Narrows a binary search of sorted 32-bit words to those that share the wanted word's leading bits. Searching a
 * whole routing table would miss the processor's cache at most of its steps.
 */
export class LeadingBitsIndex {
  private readonly shift: number;
  private readonly starts: Uint32Array;

  constructor(count: number, wordAt: (position: number) => number) {
    const bits = Math.min(32 - Math.clz32(count | 1), MAX_BITS);
    this.shift = 32 - bits;
    this.starts = new Uint32Array(2 ** bits + 1);
    for (let position = 0; position < count; position++)
      this.starts[(wordAt(position) >>> this.shift) + 1]!++;
    for (let bucket = 1; bucket < this.starts.length; bucket++)
      this.starts[bucket]! += this.starts[bucket - 1]!;
  }

  /** Every word before this position is smaller. */
  startOf(word: number): number {
    return this.starts[word >>> this.shift]!;
  }

  /** Every word from this position on is larger. */
  endOf(word: number): number {
    return this.starts[(word >>> this.shift) + 1]!;
  }
}
