import { SourceKind } from '#contracts/subdomains/v1/subdomains';
import type { Owner } from '#contracts/tenancy/v1/tenancy';
import { CLASS_IN, keyOf, type NameKey } from '#net';
import { ttlFrom } from '../merge/batch.js';
import { type Observation, sourcesOf } from '../observation.js';
import type { Resolved } from './stub-resolver.js';

/** The source of everything that Recon looks up itself. */
export const LIVE = 'live';

/** What the live lookups of one name returned. It is stored as privately as that name. */
export interface LiveResult {
  readonly key: NameKey;
  readonly owner: Owner;
  readonly observations: readonly Observation[];
  readonly missing: readonly NameKey[];
}

export function liveResultOf(
  { key, owner }: Pick<LiveResult, 'key' | 'owner'>,
  replies: readonly Resolved[],
  now: number,
): LiveResult {
  const sighting = { firstSeen: now, lastSeen: now, sources: sourcesOf([SourceKind.LIVE]) };
  // Both families' replies hold the same aliases, which were still seen only once.
  const observations = new Map<string, Observation>();
  for (const { name, rrtype, answer, ttl } of replies.flatMap((reply) => reply.records)) {
    const tally = { ...sighting, count: 1, isTotal: false, minTtl: ttlFrom(ttl), maxTtl: ttlFrom(ttl) };
    observations.set(`${name} ${answer.text}`, {
      key: keyOf(name),
      rrclass: CLASS_IN,
      rrtype,
      answer,
      tally,
      toolNames: '',
    });
  }
  // Some servers say NXDOMAIN for the family that a name lacks, so it counts only when every reply agrees.
  const missing = replies.every((reply) => reply.missing) ? replies[0]?.missing : undefined;
  return { key, owner, observations: [...observations.values()], missing: missing ? [keyOf(missing)] : [] };
}

export function addressesIn({ observations }: LiveResult): Set<string> {
  return new Set(observations.flatMap(({ answer }) => (answer.kind === 'address' ? [answer.text] : [])));
}
