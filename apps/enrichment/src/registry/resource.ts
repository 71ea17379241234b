import {
  addressOf,
  type Family,
  hostMask,
  lastOf,
  Malformed,
  parseAddress,
  parseAsNumber,
  parseDomain,
  parsePrefix,
  splitRange,
  unmapped,
} from '#net';

/** A registered network, range of AS numbers or domain. `text` is its canonical spelling. */
export interface Resource {
  readonly text: string;
  readonly addresses?: { readonly first: string; readonly last: string; readonly size: bigint };
  readonly numbers?: { readonly first: number; readonly last: number };
}

const AS_NUMBERS = /^(AS\d+)(?: *- *(AS\d+))?$/i;
const ADDRESSES = /^([\d.]+|[\da-f]*:[\da-f:.]*) *- *([\da-f:.]+)$/i;
const PREFIX = /[:/]|^[\d.]+$/;

export function parseResource(text: string): Resource {
  const numbers = AS_NUMBERS.exec(text);
  if (numbers) {
    const first = parseAsNumber(numbers[1]!);
    const last = parseAsNumber(numbers[2] ?? numbers[1]!);
    if (last < first) throw new Malformed(text, 'ends before it starts');
    return { text: first === last ? `AS${first}` : `AS${first} - AS${last}`, numbers: { first, last } };
  }
  const ends = ADDRESSES.exec(text);
  if (ends) {
    const first = unmapped(parseAddress(ends[1]!));
    const last = unmapped(parseAddress(ends[2]!));
    if (first.family !== last.family) throw new Malformed(text, 'mixes IPv4 and IPv6');
    if (last.bits < first.bits) throw new Malformed(text, 'ends before it starts');
    return networkOf(first.family, first.bits, last.bits);
  }
  if (!PREFIX.test(text)) return { text: parseDomain(text) };
  const prefix = parsePrefix(text);
  return networkOf(prefix.family, prefix.first, lastOf(prefix));
}

function networkOf(family: Family, from: bigint, to: bigint): Resource {
  const [first, last] = [addressOf(family, from).text, addressOf(family, to).text];
  const prefixes = splitRange(family, from, to);
  const text = prefixes.length === 1 ? prefixes[0]!.text : `${first} - ${last}`;
  // Registry dumps have a placeholder for the whole address space. It gets no range, so that no lookup matches it.
  return to - from === hostMask(family, 0)
    ? { text }
    : { text, addresses: { first, last, size: to - from + 1n } };
}
