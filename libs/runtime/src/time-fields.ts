// Checks of the times in gRPC requests, which are Unix seconds.
import { formatTime, MAX_TIME } from '#net';
import type { Clock } from './clock.js';
import { invalidField } from './failure.js';

const CLOCK_SKEW_SECONDS = 24 * 60 * 60;

export function timeFrom(field: string, seconds: number): number {
  if (seconds > MAX_TIME) throw invalidField(field, `${seconds} is not a time in Unix seconds before 2106`);
  return seconds;
}

/** The time of something that later ones replace. One in the future would outrank them all. */
export function pastTimeFrom(field: string, seconds: number, now: number): number {
  if (seconds <= now + CLOCK_SKEW_SECONDS) return seconds;
  throw invalidField(field, `${seconds} is in the future: it is now ${now} (${formatTime(now)})`);
}

/** Checks the time that records are pruned up to. One in the future would take everything. */
export function cutoffFrom(before: number, clock: Clock): number {
  if (before <= 0) throw invalidField('before', 'must be a time after 1970');
  if (before > clock.seconds()) throw invalidField('before', 'must not be in the future');
  return before;
}
