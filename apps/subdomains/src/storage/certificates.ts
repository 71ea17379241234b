import { hash } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import type { CertificateName } from '#contracts/subdomains/v1/subdomains';
import type { Owner, Scope } from '#contracts/tenancy/v1/tenancy';
import { type DomainName, keyOf, nameOf, type NameKey, organisationKey, subtreeEnd } from '#net';
import { invalidField, type RequestContext } from '#runtime';
import { columnsOf, Reads, type Session } from '#storage';
import type { CertifiedName } from '../observation.js';
import { packTime, unpackTime } from './columns.js';
import { scopeValues, VISIBLE } from './visibility.js';

const DIGEST_DIGITS = 32;

type Row = [
  key: NameKey,
  seenAt: string,
  issuer: string,
  notBefore: string,
  notAfter: string,
  organisation: string,
];

/**
 * Stores certificates, keeping each one's earliest sighting and any organisation that a source gave.
 * Returns the names whose rows were added or changed.
 */
export async function mergeCertificates(
  session: Session,
  owner: Owner,
  certified: readonly CertifiedName[],
): Promise<NameKey[]> {
  if (certified.length === 0) return [];
  const rows = certified.map(({ key, seenAt, issuer, notBefore, notAfter, organisation }) => {
    const digest = hash('sha256', `${notBefore} ${notAfter} ${issuer}`).slice(0, DIGEST_DIGITS);
    return [
      key,
      `\\x${digest}`,
      issuer,
      notBefore,
      notAfter,
      packTime(seenAt),
      organisation,
      organisationKey(organisation),
    ];
  });
  const changed = await session.rows<[NameKey]>(
    `INSERT INTO subdomains.certificate_names AS c
       (customer, tlp, name_key, digest, issuer, not_before, not_after, seen_at, organisation, holder_key)
     SELECT $1::text, $2::int2, key, digest, issuer, not_before, not_after, min(seen_at), max(organisation), max(holder_key)
     FROM unnest($3::text[], $4::bytea[], $5::text[], $6::int8[], $7::int8[], $8::int4[], $9::text[], $10::text[])
       given (key, digest, issuer, not_before, not_after, seen_at, organisation, holder_key)
     GROUP BY key, digest, issuer, not_before, not_after
     ON CONFLICT (name_key, digest, customer, tlp) DO UPDATE
     SET seen_at = least(c.seen_at, excluded.seen_at), organisation = greatest(c.organisation, excluded.organisation),
         holder_key = greatest(c.holder_key, excluded.holder_key)
     WHERE excluded.seen_at < c.seen_at OR excluded.organisation > c.organisation
     RETURNING name_key`,
    [owner.customer, owner.tlp, ...columnsOf(rows)],
  );
  return [...new Set(changed.map(([key]) => key))];
}

/** Which certificates to list. */
export interface CertificateFilter {
  /** This name and all names below it. Undefined for every name. */
  readonly domain: NameKey | undefined;
  /** Empty for any organisation. */
  readonly organisations: readonly string[];
  readonly scope: Scope;
}

/** Which part of the list to read. */
export interface CertificateRange {
  /** A cursor that `cursorAfter` made, or empty to begin at the start. */
  readonly cursor: string;
  readonly offset: number;
  /** Undefined reads to the end. */
  readonly limit: number | undefined;
}

/** The values by which certificates are sorted: name key, end of validity, start of validity and issuer. */
const sortKey = z.tuple([z.string().regex(/^[!-~]+$/), z.int(), z.int(), z.string().regex(/^[^\0]*$/)]);

export function cursorAfter({ name, notAfter, notBefore, issuer }: CertificateName): string {
  return Buffer.from([keyOf(name as DomainName), notAfter, notBefore, issuer].join(' ')).toString(
    'base64url',
  );
}

function parseCursor(cursor: string): z.output<typeof sortKey> {
  const [key, notAfter, notBefore, ...issuer] = Buffer.from(cursor, 'base64url').toString().split(' ');
  const { data } = sortKey.safeParse([key, Number(notAfter), Number(notBefore), issuer.join(' ')]);
  if (data) return data;
  throw invalidField('cursor', 'is not one that a list of certificates returned');
}

/** Keeps the rows that match a filter, given `filterValues` as $1 to $5. */
const MATCHING = `${VISIBLE} AND name_key >= $3 AND name_key < $4
  AND (cardinality($5::text[]) = 0 OR holder_key <> '' AND holder_key = ANY($5))`;

/** Keeps the rows after the sort key in $8 to $11. The first comparison lets the primary key's index seek to it. */
const AFTER_CURSOR = `name_key >= $8 AND (name_key, -not_after, not_before, issuer) > ($8, -$9::int8, $10::int8, $11::text)`;

/** Several owners can each have a row for one certificate of one name. It is listed once. */
const IDENTITY = 'name_key, not_after, not_before, issuer';

function filterValues({ domain, organisations, scope }: CertificateFilter): unknown[] {
  // "~" is above every character that a key can hold.
  const keys = domain === undefined ? ['', '~'] : [domain, subtreeEnd(domain)];
  return [...scopeValues(scope), ...keys, organisations.map(organisationKey)];
}

@Injectable()
export class Certificates {
  constructor(private readonly reads: Reads) {}

  /** Reads certificates in batches, in order of name key and then latest expiry first. */
  async *list(
    filter: CertificateFilter,
    { cursor, offset, limit }: CertificateRange,
    context: RequestContext,
  ): AsyncGenerator<CertificateName[]> {
    const after = cursor === '' ? undefined : parseCursor(cursor);
    const sql = `
      SELECT name_key, min(seen_at), issuer, not_before, not_after, max(organisation) FROM subdomains.certificate_names
      WHERE ${MATCHING} ${after ? `AND ${AFTER_CURSOR}` : ''}
      GROUP BY ${IDENTITY} ORDER BY name_key, not_after DESC, not_before, issuer OFFSET $6 LIMIT $7`;
    const values = [...filterValues(filter), offset, limit ?? null, ...(after ?? [])];
    for await (const rows of this.reads.pages<Row>(sql, values, context)) {
      yield rows.map(([key, seenAt, issuer, notBefore, notAfter, organisation]) => ({
        name: nameOf(key),
        seenAt: unpackTime(seenAt),
        issuer,
        notBefore: Number(notBefore),
        notAfter: Number(notAfter),
        organisation,
      }));
    }
  }

  async count(filter: CertificateFilter, context: RequestContext): Promise<number> {
    const [row] = await this.reads.rows<[string]>(
      `SELECT count(*) FROM (SELECT DISTINCT ${IDENTITY} FROM subdomains.certificate_names WHERE ${MATCHING}) listed`,
      filterValues(filter),
      context,
    );
    return Number(row![0]);
  }
}
