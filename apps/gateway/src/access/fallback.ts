import { hash } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import {
  type Attempt,
  type HeartbeatResponse,
  type KeyHolder,
  Outcome,
  Role,
  type Verdict,
} from '#contracts/ratelimit/v1/ratelimit';
import { clientOf, parseAddress } from '#net';
import { booleanSetting, Clock, Failure, integerSetting } from '#runtime';

const WINDOW_MS = 60_000;

interface Verified {
  holder: KeyHolder;
  readonly perMinute: number | undefined;
  at: number;
}

/** Decides on requests in this gateway alone, while the ratelimit service cannot. */
@Injectable()
export class Fallback {
  private readonly graceMs = integerSetting('RECON_KEY_GRACE_MS', 30_000, 0);
  private readonly verified = new LRUCache<string, Verified>({ max: 10_000 });
  private readonly windows = new LRUCache<string, { closesAt: number; used: number }>({ max: 100_000 });
  // Until the service has said what its policy is.
  private anonymousPerMinute = booleanSetting('RECON_ANONYMOUS', true)
    ? integerSetting('RECON_ANONYMOUS_PER_MINUTE', 100)
    : 0;

  constructor(private readonly clock: Clock) {}

  /** Remembers what the service has just said of a key. */
  learn(attempt: Attempt, { outcome, holder, quotas }: Verdict): void {
    // A request that was refused for its role says nothing of the key's quota.
    if (attempt.key === '' || outcome === Outcome.FORBIDDEN) return;
    const fingerprint = fingerprintOf(attempt);
    if (holder)
      this.verified.set(fingerprint, { holder, perMinute: quotas[0]?.limit, at: this.clock.milliseconds() });
    else this.verified.delete(fingerprint);
  }

  /** If the request's key was verified lately, calls `decide` with its ID. A verdict counts as a new verification. */
  decideById(attempt: Attempt, decide: (keyId: string) => Verdict | undefined): Verdict | undefined {
    const key = attempt.key === '' ? undefined : this.verified.get(fingerprintOf(attempt));
    if (!key || !this.isTrusted(key)) return undefined;
    const verdict = decide(key.holder.keyId);
    if (verdict) key.at = this.clock.milliseconds();
    return verdict;
  }

  /** The keys that would be let in if the service failed now. */
  trustedKeyIds(): string[] {
    return [
      ...new Set(
        [...this.verified.values()].filter((key) => this.isTrusted(key)).map(({ holder }) => holder.keyId),
      ),
    ];
  }

  /** Forgets the keys that have been revoked since they were last used. */
  update(askedIds: readonly string[], { holders, anonymousPerMinute }: HeartbeatResponse): void {
    this.anonymousPerMinute = anonymousPerMinute;
    const asked = new Set(askedIds);
    const valid = new Map(holders.map((holder) => [holder.keyId, holder]));
    for (const [fingerprint, key] of Array.from(this.verified)) {
      const holder = valid.get(key.holder.keyId);
      if (holder) key.holder = holder;
      else if (asked.has(key.holder.keyId) || !this.isTrusted(key)) this.verified.delete(fingerprint);
    }
  }

  decide(attempt: Attempt): Verdict {
    if (attempt.key === '') {
      const allowed = this.anonymousPerMinute > 0 && attempt.requiredRole === Role.UNSPECIFIED;
      if (!allowed) return { outcome: Outcome.KEY_REQUIRED, holder: undefined, quotas: [] };
      return this.count(clientOf(parseAddress(attempt.clientAddress)), this.anonymousPerMinute, undefined);
    }
    const key = this.verified.get(fingerprintOf(attempt));
    if (!key || !this.isTrusted(key))
      throw new Failure('unavailable', 'the API key cannot be checked just now');
    const { holder, perMinute } = key;
    if (holder.role < attempt.requiredRole) return { outcome: Outcome.FORBIDDEN, holder, quotas: [] };
    return perMinute === undefined
      ? { outcome: Outcome.ADMITTED, holder, quotas: [] }
      : this.count(holder.keyId, perMinute, holder);
  }

  private isTrusted({ holder, at }: Verified): boolean {
    const now = this.clock.milliseconds();
    return now - at < this.graceMs && (holder.expiresAt === 0 || now < holder.expiresAt * 1000);
  }

  private count(subject: string, limit: number, holder: KeyHolder | undefined): Verdict {
    const now = this.clock.milliseconds();
    let window = this.windows.get(subject);
    if (!window || window.closesAt <= now)
      this.windows.set(subject, (window = { closesAt: now + WINDOW_MS, used: 0 }));
    const admitted = window.used < limit;
    if (admitted) window.used++;
    const quota = {
      window: 'minute',
      windowSeconds: WINDOW_MS / 1000,
      limit,
      remaining: Math.max(limit - window.used, 0),
      resetMs: window.closesAt - now,
    };
    return { outcome: admitted ? Outcome.ADMITTED : Outcome.OVER_QUOTA, holder, quotas: [quota] };
  }
}

/** The gateway keeps no key, even in memory. */
function fingerprintOf({ key, alternateKey }: Attempt): string {
  return hash('sha256', `${key}\n${alternateKey}`, 'base64');
}
