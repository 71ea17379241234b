import {
  type AddressBits,
  type Family,
  hostMask,
  lastOf,
  LeadingBitsIndex,
  type Prefix,
  prefixAround,
  splitRange,
  WIDTH,
} from '#net';

/** The value of the addresses that no range holds. */
export const NONE = 0;
// Above this many steps a prefix's answer is remembered. Few prefixes are so wide, which bounds the memory.
const MANY_STEPS = 64;

/** Where the value changes: each step lasts until the next, and the first starts at address 0. */
export interface Steps {
  readonly high: BigUint64Array<ArrayBuffer>;
  readonly low: BigUint64Array<ArrayBuffer>;
  readonly values: Uint32Array<ArrayBuffer>;
}

/** An immutable map from the address ranges of one family to numbers above 0. */
export class RangeTable {
  private readonly index: LeadingBitsIndex;
  private readonly widePrefixes = new Map<string, number | undefined>();

  constructor(
    private readonly family: Family,
    private readonly steps: Steps,
  ) {
    const { high, low } = steps;
    this.index = new LeadingBitsIndex(low.length, (step) =>
      Number(family === 4 ? low[step] : high[step]! >> 32n),
    );
  }

  /** The range's value, and of the prefixes that make up that range exactly, the one that holds the address. */
  blockAround(address: AddressBits): { prefix: Prefix; value: number } | undefined {
    const step = this.stepAt(address.bits);
    const value = this.steps.values[step]!;
    if (value === NONE) return undefined;
    // The block must leave out the addresses on either side of the range.
    const start = this.startOf(step);
    const above = bitsBelowDifference(address.bits, this.startOf(step + 1));
    const below = start === 0n ? above : bitsBelowDifference(address.bits, start - 1n);
    return { prefix: prefixAround(address, WIDTH[this.family] - Math.min(above, below)), value };
  }

  /** The value that covers the most of a prefix. Of equals, the one that comes first. */
  commonestIn(prefix: Prefix): number | undefined {
    const first = this.stepAt(prefix.first);
    const end = lastOf(prefix) + 1n;
    if (this.startOf(first + 1) >= end) return this.steps.values[first] || undefined;
    if (this.startOf(first + MANY_STEPS) >= end) return this.tally(first, prefix.first, end);
    if (!this.widePrefixes.has(prefix.text))
      this.widePrefixes.set(prefix.text, this.tally(first, prefix.first, end));
    return this.widePrefixes.get(prefix.text);
  }

  /** The prefixes that make up every range of a value, in address order. */
  blocksOf(value: number): Prefix[] {
    const { values } = this.steps;
    const blocks: Prefix[] = [];
    for (let step = values.indexOf(value); step >= 0; step = values.indexOf(value, step + 1)) {
      blocks.push(...splitRange(this.family, this.startOf(step), this.startOf(step + 1) - 1n));
    }
    return blocks;
  }

  private tally(firstStep: number, start: bigint, end: bigint): number | undefined {
    const sizes = new Map<number, bigint>();
    for (let step = firstStep, from = start; from < end; step++) {
      const next = this.startOf(step + 1);
      const value = this.steps.values[step]!;
      if (value !== NONE) sizes.set(value, (sizes.get(value) ?? 0n) + (next < end ? next : end) - from);
      from = next;
    }
    let commonest: number | undefined;
    let largest = 0n;
    for (const [value, size] of sizes) if (size > largest) [commonest, largest] = [value, size];
    return commonest;
  }

  private stepAt(bits: bigint): number {
    const { high, low } = this.steps;
    const isV4 = this.family === 4;
    const highBits = isV4 ? 0n : bits >> 64n;
    const lowBits = isV4 ? bits : BigInt.asUintN(64, bits);
    const word = Number(isV4 ? bits : bits >> 96n);
    let after = this.index.startOf(word);
    for (let end = this.index.endOf(word); after < end;) {
      const middle = (after + end) >>> 1;
      const stepHigh = isV4 ? 0n : high[middle]!;
      if (stepHigh < highBits || (stepHigh === highBits && low[middle]! <= lowBits)) after = middle + 1;
      else end = middle;
    }
    return after - 1;
  }

  private startOf(step: number): bigint {
    const { high, low } = this.steps;
    if (step >= low.length) return hostMask(this.family, 0) + 1n;
    return this.family === 4 ? low[step]! : (high[step]! << 64n) | low[step]!;
  }
}

/** How many bits lie below the highest one in which two numbers differ. */
function bitsBelowDifference(a: bigint, b: bigint): number {
  let rest = a ^ b;
  let bits = 0;
  for (; rest > 0xffffffffn; rest >>= 32n) bits += 32;
  return bits + 31 - Math.clz32(Number(rest));
}
