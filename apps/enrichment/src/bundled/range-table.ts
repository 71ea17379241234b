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
const NONE = 0;
// Results are cached for prefixes that span more steps than this. Few are so wide, so the cache stays small.
const MANY_STEPS = 64;

/**
 * The ranges as a step function. Each step has a start address, split into its high and low 64 bits, and a value that
 * applies until the next step. The first step starts at address 0.
 */
interface Steps {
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

  /** The value of the range around an address, and the widest prefix around the address that fits in that range. */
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

  /** The value that covers the most of a prefix. In a tie, the one at the lower address wins. */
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

interface OpenRange {
  readonly last: bigint;
  readonly size: bigint;
  readonly value: number;
}

/** Takes ranges in order of their first address. Where they overlap, as the bundled ones do, the narrowest wins. */
export class RangeTableBuilder {
  private steps: Steps = {
    high: new BigUint64Array(1),
    low: new BigUint64Array(1),
    values: new Uint32Array(1),
  };
  private count = 1;
  private lastStart = 0n;
  /** The ranges that have begun and may not have ended, narrowest first. */
  private open: OpenRange[] = [];

  constructor(private readonly family: Family) {}

  add(first: bigint, last: bigint, value: number): void {
    if (first < this.lastStart) throw new RangeError(`the range that starts at ${first} is out of order`);
    this.closeBefore(first);
    const range = { last, size: last - first, value };
    if (this.open.push(range) > 1) this.open.sort((a, b) => Number(a.size - b.size));
    if (this.open[0] === range) this.step(first, value);
  }

  build(): RangeTable {
    this.closeBefore(hostMask(this.family, 0));
    return new RangeTable(this.family, resized(this.steps, this.count));
  }

  private closeBefore(bits: bigint): void {
    while (this.open[0] && this.open[0].last < bits) {
      const ended = this.open[0].last;
      this.open = this.open.filter(({ last }) => last > ended);
      this.step(ended + 1n, this.open[0]?.value ?? NONE);
    }
  }

  private step(start: bigint, value: number): void {
    if (start > this.lastStart) this.count++;
    this.lastStart = start;
    if (this.count > this.steps.low.length) this.steps = resized(this.steps, 2 * this.count);
    this.steps.high[this.count - 1] = start >> 64n;
    this.steps.low[this.count - 1] = start;
    this.steps.values[this.count - 1] = value;
  }
}

/** Moves the steps to arrays of another length, and frees the old ones at once. */
function resized({ high, low, values }: Steps, length: number): Steps {
  return {
    high: new BigUint64Array(high.buffer.transfer(length * high.BYTES_PER_ELEMENT)),
    low: new BigUint64Array(low.buffer.transfer(length * low.BYTES_PER_ELEMENT)),
    values: new Uint32Array(values.buffer.transfer(length * values.BYTES_PER_ELEMENT)),
  };
}
