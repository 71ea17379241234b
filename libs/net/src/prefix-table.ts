import { type AddressBits, type Family, WIDTH } from './address.js';
import { LeadingBitsIndex } from './leading-bits-index.js';
import { lastOf, type Prefix, prefixAround } from './prefix.js';

// Each row is a run of 32-bit words: the value, the nearest row that contains it, its length, its address.
const VALUE = 0;
const PARENT = 1;
const LENGTH = 2;
const ADDRESS = 3;
const NO_PARENT = 0xffffffff;

export interface PrefixMatch {
  readonly prefix: Prefix;
  readonly value: number;
}

/**
 * An immutable map from prefixes to 32-bit values, at 16 bytes an IPv4 row and 28 an IPv6 row.
 * A lookup is a binary search for the last row that starts at or before the address, then a walk up its parents.
 */
export class PrefixTable {
  private readonly indexes: Readonly<Record<Family, LeadingBitsIndex>>;

  constructor(private readonly rows: Readonly<Record<Family, Uint32Array>>) {
    const indexOf = (family: Family): LeadingBitsIndex =>
      new LeadingBitsIndex(
        rows[family].length / strideOf(family),
        (row) => rows[family][row * strideOf(family) + ADDRESS]!,
      );
    this.indexes = { 4: indexOf(4), 6: indexOf(6) };
  }

  get size(): number {
    return this.rows[4].length / strideOf(4) + this.rows[6].length / strideOf(6);
  }

  /** Every row that contains the address, most specific first. A prefix that was added twice appears twice. */
  covering(address: AddressBits): PrefixMatch[] {
    const rows = this.rows[address.family];
    const stride = strideOf(address.family);
    const words = wordsOf(address.family, address.bits);
    const matches: PrefixMatch[] = [];
    let row = lastAtOrBefore(rows, stride, words, this.indexes[address.family]);
    for (; row !== NO_PARENT; row = rows[row * stride + PARENT]!) {
      const offset = row * stride;
      // Once one row contains the address, all its parents do.
      if (matches.length > 0 || rowContains(rows, offset, words)) {
        matches.push({ prefix: prefixAround(address, rows[offset + LENGTH]!), value: rows[offset + VALUE]! });
      }
    }
    return matches;
  }

  /** Every row inside the prefix or equal to it, in address order. `wanted` filters rows before they are built. */
  *within(prefix: Prefix, wanted?: (value: number) => boolean): Generator<PrefixMatch> {
    const { family } = prefix;
    const rows = this.rows[family];
    const stride = strideOf(family);
    const countUpTo = (bits: bigint): number =>
      bits < 0n ? 0 : (lastAtOrBefore(rows, stride, wordsOf(family, bits), this.indexes[family]) + 1) >>> 0;
    const end = countUpTo(lastOf(prefix)) * stride;
    for (let offset = countUpTo(prefix.first - 1n) * stride; offset < end; offset += stride) {
      const length = rows[offset + LENGTH]!;
      if (length < prefix.length || wanted?.(rows[offset + VALUE]!) === false) continue;
      const words = rows.subarray(offset + ADDRESS, offset + stride);
      const first = words.reduce((bits, word) => (bits << 32n) | BigInt(word), 0n);
      yield { prefix: prefixAround({ family, bits: first }, length), value: rows[offset + VALUE]! };
    }
  }
}

/** Builds a table row by row, so that a large one can be loaded without holding up other work. */
export class PrefixTableBuilder {
  private readonly families = { 4: new FamilyRows(4), 6: new FamilyRows(6) };

  /** Within a family, prefixes must come in the order of `comparePrefixes`, which is PostgreSQL's for `cidr`. */
  add(prefix: Prefix, value: number): void {
    this.families[prefix.family].add(prefix, value);
  }

  build(): PrefixTable {
    return new PrefixTable({ 4: this.families[4].trimmed(), 6: this.families[6].trimmed() });
  }
}

export function comparePrefixes(a: Prefix, b: Prefix): number {
  if (a.family !== b.family) return a.family - b.family;
  if (a.first !== b.first) return a.first < b.first ? -1 : 1;
  return a.length - b.length;
}

/** The prefixes that lie inside no other, in address order. */
export function outermost(prefixes: readonly Prefix[]): Prefix[] {
  const kept: Prefix[] = [];
  for (const prefix of prefixes.toSorted(comparePrefixes)) {
    const last = kept.at(-1);
    if (last?.family !== prefix.family || prefix.first > lastOf(last)) kept.push(prefix);
  }
  return kept;
}

class FamilyRows {
  private rows = new Uint32Array(1024);
  private count = 0;
  private previous: Prefix | undefined;

  constructor(private readonly family: Family) {}

  add(prefix: Prefix, value: number): void {
    if (this.previous && comparePrefixes(this.previous, prefix) > 0) {
      throw new RangeError(`${prefix.text} was added after ${this.previous.text}`);
    }
    const stride = strideOf(this.family);
    const offset = this.count * stride;
    if (offset + stride > this.rows.length) this.resize(this.rows.length * 2);
    const { rows } = this;
    const words = wordsOf(this.family, prefix.first);
    let parent = this.count === 0 ? NO_PARENT : this.count - 1;
    while (parent !== NO_PARENT && !rowContains(rows, parent * stride, words)) {
      parent = rows[parent * stride + PARENT]!;
    }
    rows[offset + VALUE] = value;
    rows[offset + PARENT] = parent;
    rows[offset + LENGTH] = prefix.length;
    rows.set(words, offset + ADDRESS);
    this.count++;
    this.previous = prefix;
  }

  trimmed(): Uint32Array {
    return this.resize(this.count * strideOf(this.family));
  }

  /** Transferring the buffer frees the old one at once. A copy would leave it to the garbage collector. */
  private resize(words: number): Uint32Array {
    this.rows = new Uint32Array(this.rows.buffer.transfer(words * Uint32Array.BYTES_PER_ELEMENT));
    return this.rows;
  }
}

function strideOf(family: Family): number {
  return ADDRESS + WIDTH[family] / 32;
}

function wordsOf(family: Family, bits: bigint): number[] {
  if (family === 4) return [Number(bits)];
  return [96n, 64n, 32n, 0n].map((shift) => Number(BigInt.asUintN(32, bits >> shift)));
}

function lastAtOrBefore(rows: Uint32Array, stride: number, words: number[], index: LeadingBitsIndex): number {
  let low = index.startOf(words[0]!);
  let high = index.endOf(words[0]!);
  while (low < high) {
    const middle = (low + high) >>> 1;
    const start = middle * stride + ADDRESS;
    let word = 0;
    while (word < words.length - 1 && rows[start + word] === words[word]) word++;
    if (rows[start + word]! <= words[word]!) low = middle + 1;
    else high = middle;
  }
  return low === 0 ? NO_PARENT : low - 1;
}

function rowContains(rows: Uint32Array, offset: number, words: number[]): boolean {
  for (let word = 0, left = rows[offset + LENGTH]!; left > 0; word++, left -= 32) {
    const differing = rows[offset + ADDRESS + word]! ^ words[word]!;
    if (Math.clz32(differing) < Math.min(left, 32)) return false;
  }
  return true;
}
