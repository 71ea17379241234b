import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { z } from 'zod';
import { KeyState } from '#contracts/ratelimit/v1/keys';
import { type KeyHolder, Role } from '#contracts/ratelimit/v1/ratelimit';
import { Clock, type RequestContext, setting } from '#runtime';
import type { ApiKey } from '../storage/api-key.entity.js';
import { KeyRepository } from '../storage/key.repository.js';
import { holderOf, stateOf } from './key-state.js';
import { digestOf, looksMadeHere } from './secret.js';

const MIN_ADMIN_KEY_LENGTH = 24;
// How long another replica's revocation can go unnoticed here.
const CACHE_MS = 2000;

export interface ValidKey {
  readonly holder: KeyHolder;
  readonly perMinute: number;
  readonly perDay: number;
}

/** The key in RECON_ADMIN_KEY. */
export const FIRST_ADMIN: ValidKey = {
  holder: { keyId: 'admin', role: Role.ADMIN, customer: '', expiresAt: 0 },
  perMinute: 0,
  perDay: 0,
};

/** Knows which keys are valid. It compares digests alone, so timing tells nothing of a secret. */
@Injectable()
export class Keyring {
  private readonly byDigest = new LRUCache<string, ApiKey>({ max: 100_000, ttl: CACHE_MS });
  private readonly adminDigest = setting(
    'RECON_ADMIN_KEY',
    z
      .string()
      .min(MIN_ADMIN_KEY_LENGTH, `must have ${MIN_ADMIN_KEY_LENGTH} characters or more`)
      .transform(digestOf)
      .optional(),
  );

  constructor(
    private readonly repository: KeyRepository,
    private readonly clock: Clock,
  ) {}

  /** The valid keys among some secrets. */
  async find(secrets: readonly string[], context: RequestContext): Promise<Map<string, ValidKey>> {
    const valid = new Map<string, ValidKey>();
    const unknown = new Map<string, string>();
    const accept = (secret: string, key: ApiKey): void => {
      if (this.isActive(key)) valid.set(secret, validKeyOf(key));
    };
    for (const secret of new Set(secrets)) {
      const digest = digestOf(secret);
      const cached = this.byDigest.get(digest);
      if (digest === this.adminDigest) valid.set(secret, FIRST_ADMIN);
      else if (cached) accept(secret, cached);
      else if (looksMadeHere(secret)) unknown.set(digest, secret);
    }
    if (unknown.size === 0) return valid;
    for (const key of await this.repository.withDigests([...unknown.keys()], context)) {
      this.byDigest.set(key.digest, key);
      accept(unknown.get(key.digest)!, key);
    }
    return valid;
  }

  /** A stored key, if it is still valid. */
  async withId(id: string, context: RequestContext): Promise<ValidKey | undefined> {
    const [key] = await this.repository.withIds([id], context);
    return key && this.isActive(key) ? validKeyOf(key) : undefined;
  }

  /** The holders of the keys that are still valid among some IDs. */
  async holdersOf(ids: readonly string[], context: RequestContext): Promise<KeyHolder[]> {
    const stored = (await this.repository.withIds(ids, context)).filter((key) => this.isActive(key));
    const isAdminAsked = this.adminDigest !== undefined && ids.includes(FIRST_ADMIN.holder.keyId);
    return [...stored.map(holderOf), ...(isAdminAsked ? [FIRST_ADMIN.holder] : [])];
  }

  /** Makes a change to a key count at once on this replica. */
  forget({ digest }: ApiKey): void {
    this.byDigest.delete(digest);
  }

  private isActive(key: ApiKey): boolean {
    return stateOf(key, this.clock.seconds()) === KeyState.ACTIVE;
  }
}

function validKeyOf(key: ApiKey): ValidKey {
  return { holder: holderOf(key), perMinute: key.perMinute, perDay: key.perDay };
}
