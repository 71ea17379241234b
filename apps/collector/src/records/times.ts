import { attempt, formatDateOrTime, Malformed, MAX_TIME, parseTime } from '#net';
import { Failure } from '#runtime';
import { AmbiguousDate, respelled } from './date-spellings.js';
import type { Job, RawTime } from './delivery.js';

const USUAL = /^(?:\d{9,}(?:\.\d+)?$|\d{4}-\d\d-\d\d(?:$|T| \d\d:\d\d:\d\d$))/;
// A spreadsheet's day number, or a date in eight figures. As Unix seconds either would fall in 1970.
const DAY_NUMBER = /^(?:\d{5}|\d{8})(?:\.\d+)?$/;

/** `order` is that of dates in figures: `dmy`, `mdy`, or empty if it is not known. */
export function secondsOf(time: RawTime, order = ''): number {
  if (typeof time === 'number' && time >= 0 && time <= MAX_TIME) return Math.floor(time);
  const text = String(time).trim();
  if (USUAL.test(text)) return parseTime(text);
  const iso = respelled(text, order);
  const seconds = iso === undefined ? undefined : attempt(parseTime, iso);
  if (seconds !== undefined) return seconds;
  if (DAY_NUMBER.test(text))
    throw new Malformed(text, 'looks like a day, not Unix seconds: write it as 2024-03-01');
  return parseTime(text);
}

/** An ambiguous date stops the import. Were its row skipped, a second run would count the others twice. */
export function recordTime({ options, tally }: Job, time: RawTime): number {
  try {
    return secondsOf(time, options.dates);
  } catch (error) {
    if (!(error instanceof AmbiguousDate)) throw error;
    throw new Failure('invalid', `line ${tally.line}: ${error.message}`);
  }
}

/** A date that is kept as text, in ISO 8601. What is no whole date, such as a year, stays as it is. */
export function isoSpelling(text: string, order: string): string {
  const iso = USUAL.test(text.trim()) ? undefined : respelled(text.trim(), order);
  const seconds = iso === undefined ? undefined : attempt(parseTime, iso);
  return seconds === undefined ? text : formatDateOrTime(seconds);
}

/** The time of records that have none of their own: `at`, else the header's, else the file's. */
export function fileTime({ options, facts }: Job): number {
  try {
    return (
      options.at ?? (facts.time === undefined ? options.modifiedAt : secondsOf(facts.time, options.dates))
    );
  } catch (error) {
    if (!(error instanceof Malformed)) throw error;
    throw new Failure('invalid', `the date in the file's header needs --at in its place: ${error.message}`);
  }
}
