import { hash } from 'node:crypto';
import type { PortSighting, ReleaseCycle, ScanResult } from '#contracts/attribution/v1/companies';
import { type Owner, Tlp } from '#contracts/tenancy/v1/tenancy';
import { keyOf, parseDomain, subtreeEnd } from '#net';
import type { Session } from '#storage';
import type { Scan } from '../companies/scan.js';
import type { Infrastructure } from '../derive/infrastructure.js';
import { ReleaseCycleRow, ScanVersionRow } from './entities.js';
import { jsonRows } from './shared-sql.js';

interface SeenTimes {
  readonly firstSeen: number;
  readonly lastSeen: number;
}

export type StoredPort = PortSighting & SeenTimes;
export type StoredResult = ScanResult & SeenTimes;

/**
 * Stores a scan, and returns how many rows were new. When a port or a result is seen twice, the later sighting's
 * details are kept, whichever arrives first.
 */
export async function saveScan(
  session: Session,
  { customer: named, tlp }: Owner,
  { ports, results, cycles }: Scan,
): Promise<number> {
  await session.orm.getRepository(ScanVersionRow).increment({ singleton: true }, 'version', 1);
  const customer = tlp === Tlp.WHITE ? '' : named || '*';
  const row = (kind: string, content: PortSighting | ScanResult, ...identity: string[]): object => ({
    identity: hash(
      'sha256',
      JSON.stringify([customer, kind, content.host, content.address, content.port, identity]),
      'base64url',
    ),
    kind,
    host_key: content.host ? keyOf(parseDomain(content.host)) : null,
    address: content.address || null,
    last_seen: content.seenAt,
    content,
  });
  const rows = [
    ...ports.map((one) => row('port', one, one.protocol)),
    ...results.map((one) => row('result', one, one.check, one.evidence)),
  ];
  const sighted = await session.rows<[string]>(
    `INSERT INTO attribution.sightings AS known
     SELECT DISTINCT ON (identity) identity, $2::text, kind, host_key, address, min(last_seen) OVER (PARTITION BY identity), last_seen, content
     FROM jsonb_populate_recordset(NULL::attribution.sightings, $1) ORDER BY identity, last_seen DESC
     ON CONFLICT (identity) DO UPDATE
     SET first_seen = least(known.first_seen, excluded.first_seen), last_seen = greatest(known.last_seen, excluded.last_seen),
         content = CASE WHEN excluded.last_seen >= known.last_seen THEN excluded.content ELSE known.content END
     RETURNING xmax = 0`,
    [JSON.stringify(rows), customer],
  );
  const released = await session.rows<[string]>(
    `INSERT INTO attribution.release_cycles
     SELECT DISTINCT ON (product, cycle) * FROM jsonb_to_recordset($1) AS given (product text, cycle text, "endOfLife" text, ended boolean)
     ON CONFLICT (product, cycle) DO UPDATE SET end_of_life = excluded.end_of_life, ended = excluded.ended
     RETURNING xmax = 0`,
    [JSON.stringify(cycles)],
  );
  return [...sighted, ...released].filter(([isNew]) => isNew === 't').length;
}

/** Reads the open ports and results, public or the customer's, inside some infrastructure or at the given addresses. */
export async function readScans(
  session: Session,
  customer: string,
  { outermostDomains, outermostPrefixes }: Infrastructure,
  addresses: readonly string[],
): Promise<{ ports: StoredPort[]; results: StoredResult[] }> {
  const keys = outermostDomains.map((domain) => keyOf(parseDomain(domain)));
  const rows = await jsonRows<(StoredPort & { kind: 'port' }) | (StoredResult & { kind: 'result' })>(
    session,
    `SELECT content || jsonb_build_object('kind', kind, 'firstSeen', first_seen, 'lastSeen', last_seen) FROM (
       SELECT s.* FROM attribution.sightings s JOIN unnest($2::text[], $3::text[]) d (low, high) ON host_key >= low AND host_key < high
       UNION SELECT s.* FROM attribution.sightings s JOIN unnest($4::cidr[]) p (prefix) ON address <<= prefix
       UNION SELECT s.* FROM attribution.sightings s JOIN unnest($5::inet[]) a (asked) ON address = asked) found
     WHERE customer IN ('', $1) ORDER BY first_seen, identity`,
    [customer, keys, keys.map(subtreeEnd), outermostPrefixes, addresses],
  );
  return {
    ports: rows.filter((row) => row.kind === 'port').filter(({ open }) => open),
    results: rows.filter((row) => row.kind === 'result'),
  };
}

export function readCycles(session: Session): Promise<ReleaseCycle[]> {
  return session.orm.getRepository(ReleaseCycleRow).find();
}

export async function scanVersion(session: Session): Promise<string> {
  return (await session.orm.getRepository(ScanVersionRow).findOneByOrFail({ singleton: true })).version;
}
