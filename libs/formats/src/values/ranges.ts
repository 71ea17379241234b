import {
  addressOf,
  attempt,
  Malformed,
  parseAddress,
  parseAsNumber,
  parsePrefix,
  type Prefix,
  splitRange,
  unmapped,
} from '#net';

const MAX_AS_BLOCK = 4096;

/** The prefixes that cover exactly an address, a prefix, or a range such as `192.0.2.0 - 192.0.2.70`. */
export function prefixesOf(text: string): Prefix[] {
  const ends = text.split(/[-–]/);
  if (ends.length !== 2) return [parsePrefix(text)];
  const [first, last] = ends.map((end) => attempt((plain) => unmapped(parseAddress(plain)), end.trim()));
  if (!first || !last) throw new Malformed(text, 'is not an IP address, prefix or range');
  if (first.family !== last.family) throw new Malformed(text, 'is not a range: it mixes IPv4 and IPv6');
  if (first.bits > last.bits) throw new Malformed(text, 'is not a range: it ends before it starts');
  return splitRange(first.family, first.bits, last.bits);
}

/** Normalises a prefix or a range. The result is a prefix if the addresses form one, and otherwise "first - last". */
export function networkOf(text: string): string {
  const ends = text.split(/[-–]/);
  if (ends.length !== 2) {
    if (!text.includes('/')) throw new Malformed(text, 'is neither a range nor a prefix');
    return parsePrefix(inFull(text)).text;
  }
  const first = parseAddress(ends[0]!.trim());
  const last = parseAddress(ends[1]!.trim());
  if (first.family !== last.family || first.bits > last.bits) throw new Malformed(text, 'is not a range');
  const prefixes = splitRange(first.family, first.bits, last.bits);
  if (prefixes.length === 1) return prefixes[0]!.text;
  return [first, last].map(({ family, bits }) => addressOf(family, bits).text).join(' - ');
}

/** LACNIC leaves out trailing zeros, as in 192.0.2/24. */
function inFull(prefix: string): string {
  const [, octets, length] = /^(\d+(?:\.\d+){0,2})\/(\d+)$/.exec(prefix) ?? [];
  return octets ? `${[...octets.split('.'), 0, 0, 0].slice(0, 4).join('.')}/${length}` : prefix;
}

/** Lists every AS in a single number or in a block that is written "first - last". */
export function systemsOf(text: string): string[] {
  const [first = 0, last = first, ...more] = text.split('-').map((end) => parseAsNumber(end.trim()));
  if (more.length > 0 || last < first || last - first >= MAX_AS_BLOCK) {
    throw new Malformed(text, `is not a block of up to ${MAX_AS_BLOCK} AS numbers`);
  }
  return Array.from({ length: last - first + 1 }, (_, index) => `AS${first + index}`);
}
