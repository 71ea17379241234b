import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import {
  type HeartbeatResponse,
  type KeyHolder,
  Outcome,
  Role,
  type Verdict,
} from '#contracts/ratelimit/v1/ratelimit';
import { booleanSetting, integerSetting, type RequestContext } from '#runtime';
import type { Charge } from '../counting/counters.js';
import { Meter, type ChargeResult } from '../counting/meter.js';
import { FIRST_ADMIN, Keyring, type ValidKey } from '../keys/keyring.js';
import { oneRequest, oneRequestOfKey, quotasOf } from './allowance.js';
import type { Attempt } from './attempt.js';

/** A verdict, or the charge that decides it. */
type Decision = Verdict | { readonly charge: Charge; decide(result: ChargeResult): Verdict };

/** Decides which requests go on. */
@Injectable()
export class Admissions {
  private readonly allowsAnonymous = booleanSetting('RECON_ANONYMOUS', true);
  private readonly perMinute = integerSetting('RECON_ANONYMOUS_PER_MINUTE', 100);
  private readonly perDay = integerSetting('RECON_ANONYMOUS_PER_DAY', 1000);
  private readonly guessesPerMinute = integerSetting('RECON_WRONG_KEYS_PER_MINUTE', 20);
  private readonly adminClients = new LRUCache<string, true>({ max: 1000 });

  constructor(
    private readonly keyring: Keyring,
    private readonly meter: Meter,
  ) {}

  async decide(attempts: readonly Attempt[], context: RequestContext): Promise<Verdict[]> {
    const keys = await this.keyring.find(
      attempts.flatMap(({ secrets }) => secrets),
      context,
    );
    const decisions = attempts.map((attempt) =>
      this.decideOne(
        attempt,
        attempt.secrets.map((secret) => keys.get(secret)).find((key) => key !== undefined),
      ),
    );
    const results = await this.meter.charge(
      decisions.flatMap((one) => ('charge' in one ? [one.charge] : [])),
      context,
    );
    let next = 0;
    return decisions.map((one) => ('charge' in one ? one.decide(results[next++]!) : one));
  }

  /** Touches keys and counters as a request would, so that it fails whenever a request would. */
  async heartbeat(keyIds: readonly string[], context: RequestContext): Promise<HeartbeatResponse> {
    const [holders] = await Promise.all([
      this.keyring.holdersOf(keyIds, context),
      this.meter.charge([oneRequest('heartbeat', 0, 0)], context),
    ]);
    return { holders, anonymousPerMinute: this.allowsAnonymous ? this.perMinute : 0 };
  }

  private decideOne({ secrets, client, requiredRole }: Attempt, key: ValidKey | undefined): Decision {
    if (secrets.length === 0) {
      if (!this.allowsAnonymous || requiredRole !== Role.UNSPECIFIED) return verdict(Outcome.KEY_REQUIRED);
      return metered(oneRequest(`client:${client}`, this.perMinute, this.perDay));
    }
    if (!key) return this.guess(client, () => verdict(Outcome.WRONG_KEY));
    if (key === FIRST_ADMIN) return this.decideFirstAdmin(client);
    if (key.holder.role < requiredRole) return verdict(Outcome.FORBIDDEN, key.holder);
    return metered(oneRequestOfKey({ ...key, id: key.holder.keyId }), key.holder);
  }

  /**
   * This is the one key that a person may have chosen, so a client that has spent its guesses must not learn
   * that it has hit on it. Made keys cannot be guessed, and go on working beside a neighbour who tries.
   */
  private decideFirstAdmin(client: string): Decision {
    const admit = (): Verdict => {
      this.adminClients.set(client, true);
      return verdict(Outcome.ADMITTED, FIRST_ADMIN.holder);
    };
    if (this.adminClients.has(client)) return admit();
    return this.guess(client, admit, 0);
  }

  /** Gives the verdict unless the client is out of guesses. */
  private guess(client: string, otherwise: () => Verdict, hits = 1): Decision {
    const charge = { ...oneRequest(`guesses:${client}`, this.guessesPerMinute, 0), hits };
    return {
      charge,
      decide: (result) => {
        const spent = hits === 0 ? result.windows[0]?.remaining === 0 : !result.admitted;
        return spent ? { ...verdict(Outcome.OVER_QUOTA), quotas: quotasOf(charge, result) } : otherwise();
      },
    };
  }
}

function verdict(outcome: Outcome, holder?: KeyHolder): Verdict {
  return { outcome, holder, quotas: [] };
}

function metered(charge: Charge, holder?: KeyHolder): Decision {
  return {
    charge,
    decide: (result) => ({
      outcome: result.admitted ? Outcome.ADMITTED : Outcome.OVER_QUOTA,
      holder,
      quotas: quotasOf(charge, result),
    }),
  };
}
