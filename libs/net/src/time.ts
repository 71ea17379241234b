import { Malformed } from './malformed.js';

/** The last second that an unsigned 32-bit Unix time can hold, early in 2106. */
export const MAX_TIME = 0xffffffff;

const SECONDS_IN: Record<string, number> = { '': 1, s: 1, m: 60, h: 3600, d: 86_400 };
const UNIX = /^\d+(?:\.\d+)?$/;
const ISO_8601 =
  /^(?<date>\d{4}-\d\d-\d\d)(?:[T ](?<clock>\d\d:\d\d)(?<seconds>:\d\d)?(?:[.,]\d+)? ?(?:Z|UTC|GMT|(?<hours>[+-]\d\d):?(?<minutes>\d\d)?)?)?$/i;

/** Reads Unix seconds or ISO 8601 into whole Unix seconds. A time with no zone is UTC. */
export function parseTime(text: string): number {
  const seconds = UNIX.test(text) ? Math.floor(Number(text)) : isoSeconds(text);
  if (Number.isNaN(seconds)) {
    throw new Malformed(text, 'is not a time: use Unix seconds or ISO 8601, such as 2024-03-01T12:00:00Z');
  }
  if (seconds < 0 || seconds > MAX_TIME) throw new Malformed(text, 'is not a time between 1970 and 2106');
  return seconds;
}

/** Reads a length of time, such as `90`, `30m`, `12h` or `7d`, into seconds. */
export function parseSpan(text: string): number {
  const [, count, unit = ''] = /^(\d+)([smhd]?)$/.exec(text) ?? [];
  if (!count) throw new Malformed(text, 'is not a span of time, such as 30m, 12h or 7d');
  return Number(count) * SECONDS_IN[unit]!;
}

/** ISO 8601 in UTC, to the second. */
export function formatTime(seconds: number): string {
  return new Date(seconds * 1000).toISOString().replace('.000', '');
}

/** The day in UTC, as YYYY-MM-DD. */
export function formatDate(seconds: number): string {
  return formatTime(seconds).slice(0, 10);
}

/** Formats only the date if the time is midnight, and the date and time otherwise. */
export function formatDateOrTime(seconds: number): string {
  return formatTime(seconds).replace('T00:00:00Z', '');
}

function isoSeconds(text: string): number {
  const parts = ISO_8601.exec(text)?.groups;
  if (!parts) return NaN;
  const { date = '', clock = '00:00', seconds = ':00', hours = '+00', minutes = '00' } = parts;
  // Date.parse would roll 30 February over into March.
  if (new Date(date).getUTCDate() !== Number(date.slice(-2))) return NaN;
  return Date.parse(`${date}T${clock}${seconds}${hours}:${minutes}`) / 1000;
}
