import type { Quota } from '#contracts/ratelimit/v1/ratelimit';
import type { Charge, Limit } from '../counting/counters.js';
import type { ChargeResult } from '../counting/meter.js';

export const MINUTE = 60;
export const DAY = 86_400;
/** A window too long to close, whose count is a key's total. */
export const LIFETIME = 2 ** 31 - 1;
/** A limit that counts and never refuses. */
const UNLIMITED = Number.MAX_SAFE_INTEGER;

export function subjectOfKey(id: string): string {
  return `key:${id}`;
}

/** One request's charge. A quota of 0 is no limit. */
export function oneRequest(subject: string, perMinute: number, perDay: number, ...more: Limit[]): Charge {
  const limits = [
    { seconds: MINUTE, hits: perMinute || UNLIMITED },
    { seconds: DAY, hits: perDay || UNLIMITED },
    ...more,
  ];
  return { subject, hits: 1, limits };
}

export function oneRequestOfKey({
  id,
  perMinute,
  perDay,
}: {
  id: string;
  perMinute: number;
  perDay: number;
}): Charge {
  return oneRequest(subjectOfKey(id), perMinute, perDay, { seconds: LIFETIME, hits: UNLIMITED });
}

export function quotasOf({ limits }: Charge, { windows }: ChargeResult): Quota[] {
  return limits.flatMap(({ seconds, hits }, index) =>
    hits === UNLIMITED
      ? []
      : {
          window: seconds === MINUTE ? 'minute' : 'day',
          windowSeconds: seconds,
          limit: hits,
          ...windows[index]!,
        },
  );
}
