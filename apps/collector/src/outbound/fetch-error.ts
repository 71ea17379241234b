import { setTimeout as sleep } from 'node:timers/promises';
import type { RequestContext } from '#runtime';

const LONGEST_WAIT_MS = 60_000;

/** An outside server failed, or gave an answer that cannot be used. */
export class FetchError extends Error {
  override readonly name = 'FetchError';

  constructor(
    message: string,
    readonly details: {
      readonly status?: number;
      readonly retryAfterMs?: number | undefined;
      readonly permanent?: boolean;
    } = {},
  ) {
    super(message);
  }
}

/** Reads `Retry-After`, which is a number of seconds or a date. */
export function retryAfterMs(header: string | undefined, now: number): number | undefined {
  const ms = /^\d+$/.test(header ?? '') ? Number(header) * 1000 : Date.parse(header ?? '') - now;
  return Number.isNaN(ms) ? undefined : Math.max(ms, 0);
}

/**
 * Retries after a `FetchError` that is not permanent. The pause doubles each time, or is as long as the server
 * asks.
 */
export async function withRetries<T>(
  { tries, firstPauseMs }: { tries: number; firstPauseMs: number },
  { signal, deadline }: RequestContext,
  attempt: () => Promise<T>,
): Promise<T> {
  for (let tried = 1; ; tried++) {
    try {
      return await attempt();
    } catch (error) {
      if (!(error instanceof FetchError) || error.details.permanent || tried >= tries) throw error;
      const pauseMs = Math.max(firstPauseMs * 2 ** (tried - 1), error.details.retryAfterMs ?? 0);
      if (pauseMs > LONGEST_WAIT_MS || Date.now() + pauseMs >= deadline) throw error;
      await sleep(pauseMs, undefined, { signal }).catch(() => signal.throwIfAborted());
    }
  }
}
