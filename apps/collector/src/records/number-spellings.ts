import { Malformed } from '#net';

const PLAIN = /^\d+(?:[.,]00?)?$/;
const GROUPED = /^[1-9]\d{0,2}([,. '’\u00a0\u202f])\d{3}(?:\1\d{3})*$/;
const ONE_OR_A_THOUSAND = /^\d+[.,]000$/;

/** A whole number as a spreadsheet shows it, in any country. NaN for anything else. */
export function wholeNumberIn(raw: string): number {
  const text = raw.trim();
  if (ONE_OR_A_THOUSAND.test(text))
    throw new Malformed(text, 'may be so many or so many thousand: write it without the separator');
  if (PLAIN.test(text)) return Number.parseInt(text, 10);
  return GROUPED.test(text) ? Number(text.replace(/\D/g, '')) : NaN;
}
