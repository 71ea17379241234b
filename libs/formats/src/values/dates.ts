import { attempt, formatDateOrTime, Malformed, MAX_TIME, parseTime } from '#net';

// prettier-ignore
const MONTHS = [
  'january', 'february', 'march', 'april', 'may', 'june', 'july', 'august', 'september', 'october', 'november',
  'december',
];
const MAX_LENGTH = 60;
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? /;
const TIME_OF_DAY =
  /(?:,? (?:at )?|t)(\d\d?):(\d\d)(?::(\d\d)(?:[.,]\d+)?)?(?: ?([ap])\.?m\.?)?(?: ?(?:z|utc|gmt))?(?: ?([+-]\d\d(?::?\d\d)?)(?: [a-z]{3,4})?)?/;
const COMPACT = /^((?:19|2[01])\d\d)(\d\d)(\d\d)(?:t(\d\d)(\d\d)(\d\d)(z|[+-]\d{4})?)?$/;
const SPELLINGS = [
  /^(?<year>\d{4})[-/.](?<month>\d\d?)[-/.](?<day>\d\d?)$/,
  /^(?<day>\d\d?)(?:st|nd|rd|th|\.)?[- /](?<month>[a-z]{3,})\.?,?[- /](?<year>\d{4}|\d\d)$/,
  /^(?<month>[a-z]{3,})\.? (?<day>\d\d?)(?:st|nd|rd|th)?,? (?<year>\d{4})$/,
];
const NUMERIC_DATE = /^(\d\d?)[-/.](\d\d?)[-/.](\d{4}|\d\d)$/;
// Matches only a whole cell or value, since a date in a remark or a URL may use another order.
const NUMERIC_DATE_VALUE =
  /(?:^|[,;|\t"]) {0,9}(\d\d?)[-/.](\d\d?)[-/.](?:19|20)\d\d(?=$|[,;|\t"]| +(?:\d\d?:|[,;|]|$))/gm;

const ISO_OR_UNIX = /^(?:\d{9,}(?:\.\d+)?$|\d{4}-\d\d-\d\d(?:$|T| \d\d:\d\d:\d\d$))/;
// A spreadsheet's day number, or a date in eight figures. As Unix seconds either would fall in 1970.
const DAY_NUMBER = /^(?:\d{5}|\d{8})(?:\.\d+)?$/;

// "Tue Oct  9 10:20:46 UTC 2018" from `date -u`, whose order varies with the locale, or the date of a mail header.
const DATE_IN_WORDS = /^[a-z]{3},? (?:[a-z]{3} +\d\d?|\d\d? [a-z]{3}) .*(?:\b(?:UTC|GMT)\b| [+-]\d{4}\b)/i;

/** Unix seconds or a date, as the file has it. */
export type RawTime = string | number;

/** A numeric date, such as 03/04/2024, in which the day cannot be told from the month. */
export class AmbiguousDate extends Malformed {}

/** A time in Unix seconds. `order` is the order of numeric dates: `dmy`, `mdy`, or empty if it is not known. */
export function secondsOf(time: RawTime, order = ''): number {
  if (typeof time === 'number' && time >= 0 && time <= MAX_TIME) return Math.floor(time);
  const text = String(time).trim();
  if (ISO_OR_UNIX.test(text)) return parseTime(text);
  const iso = toIsoTime(text, order);
  const seconds = iso === undefined ? undefined : attempt(parseTime, iso);
  if (seconds !== undefined) return seconds;
  if (DAY_NUMBER.test(text))
    throw new Malformed(text, 'looks like a day, not Unix seconds: write it as 2024-03-01');
  return parseTime(text);
}

/**
 * Rewrites a date that is stored as text in ISO 8601. Anything that is not a whole date, such as a year, is
 * unchanged.
 */
export function toIsoDate(text: string, order: string): string {
  const iso = ISO_OR_UNIX.test(text.trim()) ? undefined : toIsoTime(text.trim(), order);
  const seconds = iso === undefined ? undefined : attempt(parseTime, iso);
  return seconds === undefined ? text : formatDateOrTime(seconds);
}

/** A registry's date in Unix seconds, or 0 for none. Registries also write 20240301, 2024.03.01 and 01-Mar-2024. */
export function registryDate(raw = '', order = ''): number {
  if (raw === '') return 0;
  const text = raw
    .replace(/^before /i, '')
    .replace(/^(\d{4})[./]?(\d\d)[./]?(\d\d)(?!\d)/, '$1-$2-$3')
    .replace(
      /^(?:(\d\d)-)?([a-z]{3})-(\d{4})/i,
      (_, day: string | undefined, month: string, year: string) => {
        const number = MONTHS.findIndex((name) => name.startsWith(month.toLowerCase())) + 1;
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

/** The date in a feed's header, which may be in words as long as it names its zone. */
export function headerTime(field: string | undefined): RawTime | undefined {
  // Drops the right edge of a banner, and the empty cells with which a spreadsheet pads every line.
  const date = field?.replace(/[\s#,;"]+$/, '');
  return date && DATE_IN_WORDS.test(date) ? Date.parse(date) / 1000 || date : date;
}

export function parseDateOrder(text: string): string {
  if (text === 'dmy' || text === 'mdy') return text;
  throw new Malformed(text, 'is neither dmy (day first) nor mdy (month first)');
}

/**
 * The order of day and month that the dates in a text show, as 25/03/2024 does. Empty if they show neither, or both.
 */
export function dateOrderIn(text: string): string {
  const orders = new Set<string>();
  for (const [, first, second] of text.matchAll(NUMERIC_DATE_VALUE)) orders.add(orderOf(first!, second!));
  orders.delete('');
  return orders.size === 1 ? [...orders][0]! : '';
}

/** Rewrites a time in ISO 8601, if it is written in a known way. It does not check that the day exists. */
function toIsoTime(raw: string, order: string): string | undefined {
  if (raw.length > MAX_LENGTH) return undefined;
  const text = raw.toLowerCase().replace(/\s+/g, ' ').replace(WEEKDAY, '');
  if (COMPACT.test(text))
    return text.replace(COMPACT, text.includes('t') ? '$1-$2-$3T$4:$5:$6$7' : '$1-$2-$3');

  const [clock = '', hours = '0', minutes = '00', seconds = '00', half, zone = 'Z'] =
    TIME_OF_DAY.exec(text) ?? [];
  const date = text.replace(clock, '');
  const parts = SPELLINGS.map((spelling) => spelling.exec(date)?.groups).find(Boolean);
  const { year, month, day } = parts ?? numericDateParts(date, order, raw);
  if (!year || !month || !day || (half && Number(hours) > 12)) return undefined;
  const hour = half ? (Number(hours) % 12) + (half === 'p' ? 12 : 0) : hours;
  const number = Number(month) || MONTHS.findIndex((name) => name.startsWith(month)) + 1;
  const century = year.length === 4 ? '' : Number(year) < 70 ? '20' : '19';
  return `${century}${year}-${padded(number)}-${padded(day)}T${padded(hour)}:${minutes}:${seconds}${zone}`;
}

function numericDateParts(date: string, given: string, raw: string): Record<string, string | undefined> {
  const [, first, second, year] = NUMERIC_DATE.exec(date) ?? [];
  if (!first || !second || !year) return {};
  // With a short year, 24/03/01 may also start with the year.
  const evident = year.length === 4 ? orderOf(first, second) : '';
  if (given && evident && given !== evident) throw new Malformed(raw, `is not a date in the order ${given}`);
  const order = given || evident;
  if (!order && (year.length < 4 || Number(first) !== Number(second))) {
    throw new AmbiguousDate(raw, 'may have its day or its month first: give --dates dmy or --dates mdy');
  }
  return order === 'dmy' ? { year, month: second, day: first } : { year, month: first, day: second };
}

function orderOf(first: string, second: string): string {
  const [a, b] = [Number(first), Number(second)];
  if (Math.min(a, b) > 12 || Math.max(a, b) <= 12 || Math.max(a, b) > 31) return '';
  return a > 12 ? 'dmy' : 'mdy';
}

function padded(number: string | number): string {
  return String(number).padStart(2, '0');
}
