import { SourceRun } from '#contracts/collector/v1/sources';
import { messageOf } from '#runtime';
import { FetchError } from '../outbound/fetch-error.js';
import type { Definition, Fetched } from './definition.js';
import type { SourceState } from './storage/source.entity.js';

const LONGEST_RETRY_AFTER_MS = 7 * 86_400_000;

export function recordSuccess(
  state: SourceState,
  definition: Definition,
  fetched: Fetched,
  now: number,
): void {
  state.failures = 0;
  state.notBefore = null;
  state.lastSuccessAt = new Date(now);
  state.validators = fetched.validators ?? null;
  if (fetched.report) {
    state.entries = fetched.report.accepted;
    state.asOf = new Date(fetched.modifiedAt === undefined ? now : fetched.modifiedAt * 1000);
  }
  finish(state, SourceRun.create(fetched), now + (fetched.behind ? 0 : definition.intervalSeconds * 1000));
}

export function recordFailure(state: SourceState, definition: Definition, error: unknown, now: number): void {
  const asked = error instanceof FetchError ? (error.details.retryAfterMs ?? 0) : 0;
  const askedMs = Math.min(asked, LONGEST_RETRY_AFTER_MS);
  state.failures++;
  state.notBefore = askedMs > 0 ? new Date(now + askedMs) : null;
  state.lastErrorAt = new Date(now);
  state.lastError = messageOf(error).replaceAll('\0', '');
  const pauseMs = Math.max(backOffSeconds(definition.intervalSeconds, state.failures) * 1000, askedMs);
  finish(state, SourceRun.create({ error: state.lastError }), now + pauseMs);
}

/** The first pause is in proportion to the interval, so that a daily source is not retried within the hour. */
export function backOffSeconds(interval: number, failures: number): number {
  const first = Math.max(Math.min(interval, 60), interval / 24);
  return Math.min(first * 2 ** (failures - 1), Math.max(interval, 3600));
}

function finish(state: SourceState, run: SourceRun, nextRunAt: number): void {
  state.runs++;
  state.lastRun = run;
  state.nextRunAt = state.enabled ? new Date(nextRunAt) : null;
}
