import { isIPv6 } from 'node:net';
import ipaddr from 'ipaddr.js';
import { Malformed } from './malformed.js';

export type Family = 4 | 6;

export interface Address {
  readonly family: Family;
  /** The address as an unsigned integer of 32 or 128 bits. */
  readonly bits: bigint;
  /** Dotted decimal, or the form of RFC 5952. */
  readonly text: string;
}

/** An address whose text is optional, so that hot paths need not format it. */
export type AddressBits = Omit<Address, 'text'> & { readonly text?: string };

export const WIDTH = { 4: 32, 6: 128 } as const;

const DOT = 0x2e;
const ZERO = 0x30;
const MAPPED_HIGH_BITS = 0xffffn;
const OCTETS = Array.from({ length: 256 }, (_, octet) => String(octet));
const DOTTED = OCTETS.map((octet) => `${octet}.`);

export function parseAddress(text: string): Address {
  const value = dottedValue(text);
  if (value !== undefined) return { family: 4, bits: BigInt(value), text };
  if (!isIPv6(text) || text.includes('%')) throw new Malformed(text, 'is not an IP address');
  // ipaddr.js would read `::192.0.2.1` as the mapped address `::ffff:192.0.2.1`.
  const { parts } = ipaddr.IPv6.parse(text.replace(/^::(?=\d+\.)/, '0::'));
  return addressOf(
    6,
    parts.reduce((bits, part) => (bits << 16n) | BigInt(part), 0n),
  );
}

export function addressOf(family: Family, bits: bigint): Address {
  return { family, bits, text: family === 4 ? formatIpv4(Number(bits)) : formatIpv6(bits) };
}

/** The IPv4 address that `::ffff:a.b.c.d` stands for. Any other address is returned as it is. */
export function unmapped(address: Address): Address {
  return address.family === 6 && isMapped(address.bits) ? addressOf(4, address.bits & 0xffffffffn) : address;
}

/** The canonical spelling of an address. An IPv4-mapped address becomes IPv4. */
export function canonicalAddress(text: string): string {
  return unmapped(parseAddress(text)).text;
}

function isMapped(bits: bigint): boolean {
  return bits >> 32n === MAPPED_HIGH_BITS;
}

/**
 * Reads an IPv4 address as a number, or returns undefined. It takes four decimal parts only, because short, octal and
 * hexadecimal forms mean different things to different programs. It runs for every imported row, so it avoids regular
 * expressions.
 */
export function dottedValue(text: string): number | undefined {
  let value = 0;
  let at = 0;
  for (let parts = 0; parts < 4; parts++) {
    if (parts > 0 && text.charCodeAt(at++) !== DOT) return undefined;
    const start = at;
    let part = 0;
    for (; at < text.length; at++) {
      const digit = text.charCodeAt(at) - ZERO;
      if (digit < 0 || digit > 9) break;
      part = part * 10 + digit;
    }
    if (at === start || part > 255 || (at > start + 1 && text.charCodeAt(start) === ZERO)) return undefined;
    value = value * 256 + part;
  }
  return at === text.length ? value : undefined;
}

export function formatIpv4(value: number): string {
  return (
    DOTTED[value >>> 24]! +
    DOTTED[(value >>> 16) & 255]! +
    DOTTED[(value >>> 8) & 255]! +
    OCTETS[value & 255]!
  );
}

function formatIpv6(bits: bigint): string {
  if (isMapped(bits)) return `::ffff:${formatIpv4(Number(bits & 0xffffffffn))}`;
  const groups: string[] = [];
  for (let shift = 96n; shift >= 0n; shift -= 32n) {
    const word = Number(BigInt.asUintN(32, bits >> shift));
    groups.push((word >>> 16).toString(16), (word & 0xffff).toString(16));
  }
  // RFC 5952: the first of the longest runs of two or more zero groups becomes `::`.
  let longest = 1;
  let end = 0;
  for (let index = 0, run = 0; index < groups.length; index++) {
    run = groups[index] === '0' ? run + 1 : 0;
    if (run > longest) [longest, end] = [run, index + 1];
  }
  return end === 0
    ? groups.join(':')
    : `${groups.slice(0, end - longest).join(':')}::${groups.slice(end).join(':')}`;
}
