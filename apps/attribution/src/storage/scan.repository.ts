import { hash } from 'node:crypto';
import type { PortSighting, ReleaseCycle, ScanResult } from '#contracts/attribution/v1/companies';
import { type Owner, Tlp } from '#contracts/tenancy/v1/tenancy';
import { keyOf, parseDomain, subtreeEnd } from '#net';
import { type LoggedWrite, RowTable } from '#provenance';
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

export interface SightingRow {
  readonly customer: string;
  readonly kind: string;
  readonly host_key: string | null;
  readonly address: string | null;
  readonly first_seen: number;
  readonly last_seen: number;
  readonly content: PortSighting | ScanResult;
  readonly source: string;
}

/** When a port or a result is seen twice, the later sighting's details are kept, whichever arrives first. */
export const SIGHTINGS = new RowTable<{ identity: string }, SightingRow>({
  name: 'attribution.sightings',
  key: { identity: 'text' },
  columns: {
    customer: 'text',
    kind: 'text',
    host_key: 'text',
    address: 'inet',
    first_seen: 'int8',
    last_seen: 'int8',
    content: 'jsonb',
    source: 'text',
  },
  apply: (stored, given) => ({
    ...(stored && stored.last_seen > given.last_seen ? stored : given),
    first_seen: Math.min(stored?.first_seen ?? Infinity, given.first_seen),
  }),
});

export const RELEASE_CYCLES = new RowTable<
  { product: string; cycle: string },
  { end_of_life: string; ended: boolean; source: string }
>({
  name: 'attribution.release_cycles',
  key: { product: 'text', cycle: 'text' },
  columns: { end_of_life: 'text', ended: 'bool', source: 'text' },
  apply: (_, given) => given,
});

/** Makes every tree stale. Its row lock also keeps other writers of scans waiting until the transaction ends. */
export async function lockScans(session: Session): Promise<void> {
  await session.orm.getRepository(ScanVersionRow).increment({ singleton: true }, 'version', 1);
}

/** Stores a scan, and returns how many rows were new. */
export async function saveScan(
  write: LoggedWrite,
  { customer: named, tlp }: Owner,
  { ports, results, cycles }: Scan,
): Promise<number> {
  await lockScans(write.session);
  const { source } = write.provenance;
  const customer = tlp === Tlp.WHITE ? '' : named || '*';
  const change = (
    kind: string,
    content: PortSighting | ScanResult,
    ...rest: string[]
  ): [{ identity: string }, SightingRow] => {
    const { host, address, port, seenAt } = content;
    return [
      { identity: hash('sha256', JSON.stringify([customer, kind, host, address, port, rest]), 'base64url') },
      {
        customer,
        kind,
        host_key: host ? keyOf(parseDomain(host)) : null,
        address: address || null,
        first_seen: seenAt,
        last_seen: seenAt,
        content,
        source,
      },
    ];
  };
  const sighted = await write.merge(SIGHTINGS, customer, [
    ...ports.map((one) => change('port', one, one.protocol)),
    ...results.map((one) => change('result', one, one.check, one.evidence)),
  ]);
  const released = await write.merge(
    RELEASE_CYCLES,
    '',
    cycles.map(
      ({ product, cycle, endOfLife, ended }) =>
        [
          { product, cycle },
          { end_of_life: endOfLife, ended, source },
        ] as const,
    ),
  );
  return [...sighted, ...released].filter(({ isNew }) => isNew).length;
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
