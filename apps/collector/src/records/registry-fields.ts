import { addressOf, Malformed, parseAddress, parseAsNumber, parsePrefix, splitRange } from '#net';
import { legible } from '../input/encoding.js';
import { AmbiguousDate } from './date-spellings.js';
import { secondsOf } from './times.js';

const MAX_TEXT = 300;
const MAX_BLOCK = 4096;
const MONTHS = 'jan feb mar apr may jun jul aug sep oct nov dec'.split(' ');

/** What registries and privacy services put in place of a holder. */
const WITHHELD = new RegExp(
  [
    'redacted|withheld|not disclosed|non-public data|data protected|(?:gdpr|statutory) mask',
    'privacy ?(?:protect|service|guard)|(?:contact|domain|whois|perfect|super) ?privacy',
    'whois ?(?:guard|protect|proxy|agent)|by proxy|proxy protection|identity protect',
    'private (?:customer|person|registration|residence|whois)|registration private',
    '^(?:n/?a|none|null|private|unknown|hidden|not (?:applicable|available|shown)|[-.*?]+)$',
  ].join('|'),
  'i',
);

export function textOf(raw = ''): string {
  const text = legible(raw)
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim();
  if (text.length > MAX_TEXT) throw new Malformed(text, `is longer than ${MAX_TEXT} characters`);
  return text;
}

export function holderNameOf(raw?: string): string {
  const name = textOf(raw);
  return WITHHELD.test(name) ? '' : name;
}

export function mailboxOf(raw?: string): string {
  const text = textOf(raw);
  const mailbox = /[^\s<>(),;:"@]+@[\p{L}\d-]+(?:\.[\p{L}\d-]+)+/u.exec(text)?.[0];
  if (mailbox === undefined && holderNameOf(text) !== '') throw new Malformed(text, 'is not a mailbox');
  return mailbox?.toLowerCase() ?? '';
}

/** Empty for anything but a code, such as a country's name or a note that it is withheld. */
export function countryOf(raw = ''): string {
  return /^[a-z]{2}$/i.test(raw.trim()) ? raw.trim().toUpperCase() : '';
}

/** Registries also write 20240301, 2024.03.01, 2024/03/01 and 01-Mar-2024. None is 0. */
export function dateOf(raw = '', order = ''): number {
  if (raw === '') return 0;
  const text = raw
    .replace(/^before /i, '')
    .replace(/^(\d{4})[./]?(\d\d)[./]?(\d\d)(?!\d)/, '$1-$2-$3')
    .replace(
      /^(?:(\d\d)-)?([a-z]{3})-(\d{4})/i,
      (_, day: string | undefined, month: string, year: string) => {
        const number = MONTHS.indexOf(month.toLowerCase()) + 1;
        return `${year}-${String(number).padStart(2, '0')}-${day ?? '01'}`;
      },
    );
  try {
    return secondsOf(text, order);
  } catch (error) {
    if (error instanceof AmbiguousDate || !(error instanceof Malformed)) throw error;
    throw new Malformed(raw, 'is not a date: write it as 2024-03-01');
  }
}

/** A prefix where the addresses make one, and otherwise "first - last". */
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

/** Each AS of a number or of a block, "first - last". */
export function systemsOf(text: string): string[] {
  const [first = 0, last = first, ...more] = text.split('-').map((end) => parseAsNumber(end.trim()));
  if (more.length > 0 || last < first || last - first >= MAX_BLOCK) {
    throw new Malformed(text, `is not a block of up to ${MAX_BLOCK} AS numbers`);
  }
  return Array.from({ length: last - first + 1 }, (_, index) => `AS${first + index}`);
}
