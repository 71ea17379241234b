import type { Owner } from '#contracts/tenancy/v1/tenancy';
import type { NameKey } from '#net';
import { type Cell, columnsOf, type Session } from '#storage';
import { mergeNameFacts, type NameFacts } from '../observation.js';
import { type KeyArray, packTime } from './columns.js';
import { analyseFirstLoad } from './statistics.js';

/** Merges one owner's facts about names. Says which of the keys had been sighted this way before. */
export async function mergeNames(
  session: Session,
  { customer, tlp }: Owner,
  keys: KeyArray,
  names: readonly (readonly [NameKey, NameFacts])[],
): Promise<Set<NameKey>> {
  const sighted = await session.rows<[NameKey]>(
    'SELECT name_key FROM subdomains.names WHERE name_key = ANY($1) AND customer = $2 AND tlp = $3 AND sources <> 0',
    [keys, customer, tlp],
  );
  if (names.length > 0) {
    const written = await session.run(
      `INSERT INTO subdomains.names AS n (customer, tlp, name_key, first_seen, last_seen, sources, nxdomain_at)
       SELECT $1::text, $2::int2, * FROM unnest($3::text[], $4::int4[], $5::int4[], $6::int2[], $7::int4[])
       ON CONFLICT (name_key, customer, tlp) DO UPDATE
       SET first_seen = least(n.first_seen, excluded.first_seen),
           last_seen = greatest(n.last_seen, excluded.last_seen),
           sources = n.sources | excluded.sources,
           nxdomain_at = greatest(n.nxdomain_at, excluded.nxdomain_at)
       WHERE excluded.first_seen < n.first_seen OR excluded.last_seen > n.last_seen
          OR excluded.sources & ~n.sources <> 0
          OR greatest(n.nxdomain_at, excluded.nxdomain_at) IS DISTINCT FROM n.nxdomain_at`,
      [customer, tlp, ...columnsOf(rowsOf(names))],
    );
    await analyseFirstLoad(session, 'subdomains.names', written);
  }
  return new Set(sighted.map(([key]) => key));
}

/** One row for each name, since a statement may not update a row twice. */
function rowsOf(names: readonly (readonly [NameKey, NameFacts])[]): Cell[][] {
  const distinct = new Map<NameKey, NameFacts>();
  for (const [key, facts] of names) distinct.set(key, mergeNameFacts(distinct.get(key) ?? facts, facts));
  const time = (seconds: number | undefined): Cell => (seconds === undefined ? null : packTime(seconds));
  return [...distinct].map(([key, { sighting, nxdomainAt }]) => [
    key,
    time(sighting?.firstSeen),
    time(sighting?.lastSeen),
    sighting?.sources ?? 0,
    time(nxdomainAt),
  ]);
}
