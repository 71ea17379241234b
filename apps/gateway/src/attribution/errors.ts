import type { AttributionError } from '#api';
import { booleanSetting } from '#runtime';
import { QuotaSpent } from '../access/quota.js';
import { type ErrorReply, standardStatusOf, reasonFor, type Refusal } from '../http/refusal.js';

/** The status of a spent quota. The published API gives 403, but clients take that for a denial, so it is an option. */
export function quotaStatus(): number {
  return booleanSetting('RECON_ATTRIBUTION_QUOTA_403', false) ? 403 : 429;
}

export function attributionErrorReply(refusal: Refusal): ErrorReply<AttributionError> {
  return {
    status: refusal instanceof QuotaSpent ? quotaStatus() : standardStatusOf(refusal),
    body: { detail: reasonFor(refusal) },
  };
}
