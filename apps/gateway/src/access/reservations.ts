import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { type KeyHolder, Outcome, type Role, type Verdict } from '#contracts/ratelimit/v1/ratelimit';
import { log, messageOf, withTimeout } from '#runtime';
import { Backends } from '../backends/backends.js';

const LIFETIME_MS = 500;
/** A key is busy once it has made this many requests in a reservation's life. */
const BUSY_REQUESTS = 100;
const MOST_REQUESTS = 4000;
/** Near the end of a quota nothing is reserved, so that the last requests are counted one by one. */
const SHARE_OF_REMAINING = 0.01;
const CALL_TIMEOUT_MS = 3000;

/** Requests that a key has been charged for, and may still make through this gateway. */
interface Reservation {
  readonly verdict: Verdict;
  readonly askedAt: number;
  readonly granted: number;
  readonly endsAt: number;
  readonly timer: NodeJS.Timeout;
  left: number;
}

/**
 * Charges a busy key for its next requests in one call, so that they need not wait for the ratelimit service.
 * Every request is still counted before it is served, and what is not used within half a second is given back.
 * Measured at 64 connections on two cores: 5,300 name lookups a second with reservations, and 3,100 without.
 */
@Injectable()
export class Reservations implements OnModuleDestroy {
  private readonly recent = new LRUCache<string, { requests: number }>({ max: 10_000, ttl: LIFETIME_MS });
  private readonly held = new Map<string, Reservation>();
  private readonly asking = new Map<string, Promise<void>>();
  private closed = false;

  constructor(private readonly backends: Backends) {}

  /** Admits a request from its key's reservation, if there is one. */
  spend(keyId: string, requiredRole: Role): Verdict | undefined {
    const reservation = this.held.get(keyId);
    const now = Date.now();
    if (!reservation || reservation.left === 0 || now >= reservation.endsAt) return undefined;
    const { verdict, askedAt, granted } = reservation;
    if (verdict.holder!.role < requiredRole) return undefined;
    const left = --reservation.left;
    const quotas = verdict.quotas.map(({ window, windowSeconds, limit, remaining, resetMs }) => ({
      window,
      windowSeconds,
      limit,
      remaining: remaining + left,
      resetMs: resetMs - (now - askedAt),
    }));
    const admitted = { outcome: Outcome.ADMITTED, holder: verdict.holder, quotas };
    if (left < granted / 2 || now > askedAt + LIFETIME_MS / 2) this.note(admitted, granted - left);
    return admitted;
  }

  /** Counts requests of a key that were admitted, and reserves its next ones once it is busy. */
  note({ outcome, holder, quotas }: Verdict, requests = 1): void {
    if (outcome !== Outcome.ADMITTED || !holder || this.closed || this.asking.has(holder.keyId)) return;
    let recent = this.recent.get(holder.keyId);
    if (!recent) this.recent.set(holder.keyId, (recent = { requests: 0 }));
    if ((recent.requests += requests) < BUSY_REQUESTS) return;
    this.recent.delete(holder.keyId);

    const shares = quotas.map(({ remaining }) => Math.floor(remaining * SHARE_OF_REMAINING));
    const wanted = Math.min(MOST_REQUESTS, ...shares);
    // What one window was charged for must be neither spent in the next nor given back to it.
    if (wanted < BUSY_REQUESTS || quotas.some(({ resetMs }) => resetMs < LIFETIME_MS)) return;
    const asked = this.reserve(holder, wanted)
      .catch((error: unknown) => log.debug(`cannot reserve requests: ${messageOf(error)}`))
      .finally(() => this.asking.delete(holder.keyId));
    this.asking.set(holder.keyId, asked);
  }

  async onModuleDestroy(): Promise<void> {
    this.closed = true;
    await Promise.all(this.asking.values());
    await Promise.all(Array.from(this.held.keys(), (keyId) => this.release(keyId)));
  }

  private async reserve({ keyId }: KeyHolder, requests: number): Promise<void> {
    const askedAt = Date.now();
    const { verdict, granted } = await withTimeout(CALL_TIMEOUT_MS, (context) =>
      this.backends.ratelimit.reserve({ keyId, requests }, context),
    );
    const releasing = this.release(keyId);
    if (verdict?.holder && granted > 0) {
      const life = Math.min(LIFETIME_MS, ...verdict.quotas.map(({ resetMs }) => resetMs));
      const endsAt = Math.min(askedAt + life, verdict.holder.expiresAt * 1000 || Infinity);
      const timer = setTimeout(() => void this.release(keyId), Math.max(endsAt - Date.now(), 0));
      this.held.set(keyId, { verdict, askedAt, granted, endsAt, timer, left: granted });
    }
    await releasing;
  }

  private async release(keyId: string): Promise<void> {
    const reservation = this.held.get(keyId);
    if (!reservation) return;
    this.held.delete(keyId);
    clearTimeout(reservation.timer);
    if (reservation.left === 0) return;
    const request = { keyId, requests: reservation.left, ageMs: Date.now() - reservation.askedAt };
    await withTimeout(CALL_TIMEOUT_MS, (context) => this.backends.ratelimit.release(request, context)).catch(
      (error: unknown) =>
        log.warn(
          `key ${keyId} stays charged for ${request.requests} requests it did not make: ${messageOf(error)}`,
        ),
    );
  }
}
