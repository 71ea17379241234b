// The two tables beside the observations: names without a record, and names in certificates. Times are packed.
import { hash } from 'node:crypto';
import type { Owner } from '#contracts/tenancy/v1/tenancy';
import { type NameKey, organisationKey } from '#net';
import { RowTable } from '#provenance';
import { type CertifiedName, combine, type NameFacts } from '../observation.js';
import { packTime } from './columns.js';
import { zoneOf } from './zone.js';

const DIGEST_DIGITS = 32;

export interface NameRowKey extends Owner {
  readonly name_key: NameKey;
  readonly source: number;
  readonly zone: number;
}

interface NameRow {
  readonly first_seen: number | null;
  readonly last_seen: number | null;
  readonly nxdomain_at: number | null;
  readonly sources: number;
}

interface CertificateRow {
  readonly issuer: string;
  readonly not_before: number;
  readonly not_after: number;
  readonly seen_at: number;
  readonly organisation: string;
  readonly holder_key: string;
}

const KEY = { name_key: 'text', customer: 'text', tlp: 'int2', source: 'int4', zone: 'int2' };

export const NAMES = new RowTable<NameRowKey, NameRow>({
  name: 'subdomains.names',
  key: KEY,
  narrowedBy: ['zone'],
  columns: { first_seen: 'int4', last_seen: 'int4', nxdomain_at: 'int4', sources: 'int2' },
  apply: (stored, given) => {
    const merged = (column: keyof NameRow, merge: (a: number, b: number) => number): number | null =>
      combine(stored?.[column] ?? undefined, given[column] ?? undefined, merge) ?? null;
    return {
      first_seen: merged('first_seen', Math.min),
      last_seen: merged('last_seen', Math.max),
      nxdomain_at: merged('nxdomain_at', Math.max),
      sources: (stored?.sources ?? 0) | given.sources,
    };
  },
});

/** Keeps each certificate's earliest sighting, and any organisation that was given. */
export const CERTIFICATE_NAMES = new RowTable<NameRowKey & { digest: string }, CertificateRow>({
  name: 'subdomains.certificate_names',
  key: { ...KEY, digest: 'bytea' },
  narrowedBy: ['zone'],
  columns: {
    issuer: 'text',
    not_before: 'int8',
    not_after: 'int8',
    seen_at: 'int4',
    organisation: 'text',
    holder_key: 'text',
  },
  apply: (stored, given) => ({
    ...(stored && stored.organisation > given.organisation ? stored : given),
    seen_at: Math.min(stored?.seen_at ?? Infinity, given.seen_at),
  }),
});

export function nameChange(owner: Owner, source: number, facts: NameFacts): [NameRowKey, NameRow] {
  const { key, sighting, nxdomainAt } = facts;
  const time = (seconds: number | undefined): number | null =>
    seconds === undefined ? null : packTime(seconds);
  return [
    keyOf(owner, source, key),
    {
      first_seen: time(sighting?.firstSeen),
      last_seen: time(sighting?.lastSeen),
      nxdomain_at: time(nxdomainAt),
      sources: sighting?.sources ?? 0,
    },
  ];
}

export function certificateChange(
  owner: Owner,
  source: number,
  { key, seenAt, issuer, notBefore, notAfter, organisation }: CertifiedName,
): [NameRowKey & { digest: string }, CertificateRow] {
  const digest = hash('sha256', `${notBefore} ${notAfter} ${issuer}`).slice(0, DIGEST_DIGITS);
  return [
    { ...keyOf(owner, source, key), digest: `\\x${digest}` },
    {
      issuer,
      not_before: notBefore,
      not_after: notAfter,
      seen_at: packTime(seenAt),
      organisation,
      holder_key: organisationKey(organisation),
    },
  ];
}

function keyOf({ customer, tlp }: Owner, source: number, key: NameKey): NameRowKey {
  return { name_key: key, customer, tlp, source, zone: zoneOf(key) };
}
