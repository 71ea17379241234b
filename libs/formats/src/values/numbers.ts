import { Malformed } from '#net';

const PLAIN = /^\d+(?:[.,]00?)?$/;
const GROUPED = /^[1-9]\d{0,2}([,. '’\u00a0\u202f])\d{3}(?:\1\d{3})*$/;
const ONE_OR_A_THOUSAND = /^\d+[.,]000$/;

/** Parses a whole number as a spreadsheet in any locale shows it. Returns NaN for anything else. */
export function wholeNumberIn(raw: string): number {
  const text = raw.trim();
  if (ONE_OR_A_THOUSAND.test(text))
    throw new Malformed(text, 'may be so many or so many thousand: write it without the separator');
  if (PLAIN.test(text)) return Number.parseInt(text, 10);
  return GROUPED.test(text) ? Number(text.replace(/\D/g, '')) : NaN;
}

/** How often a record was seen. A count of 0 is taken as 1. */
export function countOf(raw: string | number): number {
  const count = typeof raw === 'number' ? raw : wholeNumberIn(raw);
  if (Number.isSafeInteger(count) && count >= 0) return Math.max(count, 1);
  throw new Malformed(String(raw), 'is not a count');
}

/** The origin of a route: an AS number, plain or in the dotted notation of RFC 5396. */
export function parseOrigin(text: string): number {
  if (/^\d{1,10}$/.test(text) && Number(text) <= 0xffffffff) return Number(text);
  // "64496.0" is refused, because it is more often a plain number from a spreadsheet than dotted notation.
  const [high = NaN, low = NaN] = /^\d{1,5}\.[1-9]\d{0,4}$/.test(text) ? text.split('.').map(Number) : [];
  if (high <= 0xffff && low <= 0xffff) return high * 0x10000 + low;
  throw new Malformed(text, 'is not an AS number');
}
