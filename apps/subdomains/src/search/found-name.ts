import type { Owner } from '#contracts/tenancy/v1/tenancy';
import { type NameKey, withoutWildcard } from '#net';
import { combine, mergeSightings, type SeenBy, seenByBoth, type Sighting } from '../observation.js';
import type { NameHistory } from './name-history.js';

/** A name as a search shows it: `*.dev.example.com` is a sighting of `dev.example.com`. */
export interface FoundName {
  readonly key: NameKey;
  readonly sighting: Sighting;
  readonly seenBy: SeenBy;
  readonly owner: Owner;
  readonly hasWildcard: boolean;
  /** Undefined where only its wildcard has been seen. */
  readonly history: NameHistory | undefined;
}

/** The names that have been seen among some histories in key order. */
export function namesIn(histories: readonly NameHistory[]): FoundName[] {
  const names: FoundName[] = [];
  for (const history of histories) {
    const { key: storedKey, sighting, owner } = history;
    if (!sighting || !owner) continue;
    const key = withoutWildcard(storedKey);
    const plain = names.at(-1)?.key === key ? names.pop() : undefined;
    names.push({
      key,
      sighting: combine(plain?.sighting, sighting, mergeSightings) ?? sighting,
      seenBy: plain ? seenByBoth(plain.seenBy, history.seenBy) : history.seenBy,
      owner: plain?.owner ?? owner,
      hasWildcard: key !== storedKey,
      history: key === storedKey ? history : plain?.history,
    });
  }
  return names;
}
