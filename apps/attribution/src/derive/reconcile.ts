import { isActive, USER_PROVIDED } from '../values.js';
import type { Claim } from './claims.js';

/** An attribution as it is stored. */
export interface StoredAttribution extends Claim {
  /** True once no evidence supports it. The row is kept as history. */
  readonly withdrawn: boolean;
  /** The end date that an admin set, which applies even while the evidence lasts. Empty for none. */
  readonly expiredOn: string;
}

/** An entry in a company's changes of infrastructure changes. */
export interface AttributionChange {
  readonly type: 'ADDITION' | 'EXPIRATION' | 'REMOVAL' | 'RENEWAL';
  readonly attribution: Claim;
  readonly previousEndDate: string;
}

/** Compares one company's stored attributions with today's claims. Returns the new attributions and the changes. */
export function reconcile(
  stored: readonly StoredAttribution[],
  claims: readonly Claim[],
  today: string,
): { attributions: StoredAttribution[]; changes: AttributionChange[] } {
  const before = new Map(stored.map((one) => [identityOf(one), one]));
  // An admin's end date applies to every source that claims the value, until the seed is removed from the company.
  const provided = new Set(claims.filter(({ source }) => source === USER_PROVIDED).map(({ value }) => value));
  const expirations = new Map(
    stored
      .filter(({ expiredOn, value }) => expiredOn && provided.has(value))
      .map(({ value, expiredOn }) => [value, expiredOn]),
  );
  const attributions: StoredAttribution[] = [];
  const changes: AttributionChange[] = [];
  const record = (
    type: AttributionChange['type'] | undefined,
    next: StoredAttribution,
    previous?: StoredAttribution,
  ): void => {
    attributions.push(next);
    if (type) changes.push({ type, attribution: next, previousEndDate: previous?.endDate ?? '' });
  };

  for (const claim of claims) {
    const previous = before.get(identityOf(claim));
    before.delete(identityOf(claim));
    const expiredOn = expirations.get(claim.value) ?? '';
    const endDate = expiredOn || claim.endDate;
    const startDate = claim.startDate || previous?.startDate || today;
    const next = {
      ...claim,
      startDate: endDate && endDate < startDate ? endDate : startDate,
      endDate,
      expiredOn,
      withdrawn: false,
    };
    record(changeBetween(previous, next), next, previous);
  }
  for (const previous of before.values()) {
    const next = {
      ...previous,
      endDate: isActive(previous, today) ? today : previous.endDate,
      expiredOn: '',
      withdrawn: true,
    };
    record(previous.withdrawn ? undefined : 'REMOVAL', next, previous);
  }
  return { attributions, changes };
}

function changeBetween(
  previous: StoredAttribution | undefined,
  next: StoredAttribution,
): AttributionChange['type'] | undefined {
  if (!previous) return 'ADDITION';
  if (previous.withdrawn) return 'RENEWAL';
  if (previous.endDate === next.endDate) return undefined;
  return next.endDate === '' ||
    (!next.expiredOn && previous.endDate !== '' && next.endDate > previous.endDate)
    ? 'RENEWAL'
    : 'EXPIRATION';
}

function identityOf({ value, source }: Claim): string {
  return `${value} ${source}`;
}
