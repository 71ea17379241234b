import {
  type Address,
  type AddressBits,
  addressOf,
  type Family,
  parseAddress,
  unmapped,
  WIDTH,
} from './address.js';
import { attempt, Malformed } from './malformed.js';

export interface Prefix {
  readonly family: Family;
  /** The network address, with no host bits. */
  readonly first: bigint;
  readonly length: number;
  /** Canonical CIDR notation. */
  readonly text: string;
}

const MAPPED_LENGTH = 96;
const HOST_MASKS = Array.from({ length: WIDTH[6] + 1 }, (_, hostBits) => (1n << BigInt(hostBits)) - 1n);
const NETWORK_MASKS = { 4: networkMasksOf(4), 6: networkMasksOf(6) };
const SUFFIXES = HOST_MASKS.map((_, length) => `/${length}`);

/** The whole address space of each family. */
export const ALL_ADDRESSES: Readonly<Record<Family, Prefix>> = {
  4: { family: 4, first: 0n, length: 0, text: '0.0.0.0/0' },
  6: { family: 6, first: 0n, length: 0, text: '::/0' },
};

/** Reads CIDR notation or a bare address. Host bits are cleared, and an IPv4-mapped prefix becomes IPv4. */
export function parsePrefix(text: string): Prefix {
  const slash = text.indexOf('/');
  const address = attempt(parseAddress, slash < 0 ? text : text.slice(0, slash));
  if (!address) throw new Malformed(text, 'is not an IP address or prefix');
  const width = WIDTH[address.family];
  const digits = slash < 0 ? String(width) : text.slice(slash + 1);
  const length = Number(digits);
  if (!/^\d{1,3}$/.test(digits) || length > width) {
    throw new Malformed(text, `is not a prefix: its length must be from 0 to ${width}`);
  }
  const plain = unmapped(address);
  return plain !== address && length >= MAPPED_LENGTH
    ? prefixAround(plain, length - MAPPED_LENGTH)
    : prefixAround(address, length);
}

/** The prefix of a given length that contains an address. */
export function prefixAround({ family, bits, text }: AddressBits, length: number): Prefix {
  const first = length === WIDTH[family] ? bits : bits & NETWORK_MASKS[family][length]!;
  const network = text !== undefined && first === bits ? text : addressOf(family, first).text;
  return { family, first, length, text: network + SUFFIXES[length]! };
}

export function lastOf(prefix: Prefix): bigint {
  return prefix.first | hostMask(prefix.family, prefix.length);
}

export function contains(prefix: Prefix, address: Address): boolean {
  return prefix.family === address.family && prefix.first <= address.bits && address.bits <= lastOf(prefix);
}

/** The fewest prefixes that cover exactly the addresses from `first` to `last`, in order. */
export function splitRange(family: Family, first: bigint, last: bigint): Prefix[] {
  const prefixes: Prefix[] = [];
  for (let start = first; start <= last;) {
    let length: number = WIDTH[family];
    while (length > 0 && startsBlock(start, hostMask(family, length - 1), last)) length--;
    prefixes.push(prefixAround({ family, bits: start }, length));
    start += hostMask(family, length) + 1n;
  }
  return prefixes;
}

export function hostMask(family: Family, length: number): bigint {
  return HOST_MASKS[WIDTH[family] - length] ?? 0n;
}

function networkMasksOf(family: Family): bigint[] {
  return Array.from(
    { length: WIDTH[family] + 1 },
    (_, length) => hostMask(family, 0) ^ hostMask(family, length),
  );
}

function startsBlock(start: bigint, mask: bigint, last: bigint): boolean {
  return (start & mask) === 0n && (start | mask) <= last;
}
