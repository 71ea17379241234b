import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import type { CertificateName } from '#contracts/subdomains/v1/subdomains';
import type { Scope } from '#contracts/tenancy/v1/tenancy';
import { type DomainName, keyOf, nameOf, type NameKey, organisationKey, subtreeEnd } from '#net';
import { invalidField, type RequestContext } from '#runtime';
import { Reads } from '#storage';
import { unpackTime } from './columns.js';
import { Shards } from './shards.js';
import { scopeValues, VISIBLE } from './visibility.js';

type Row = [
  key: NameKey,
  seenAt: string,
  issuer: string,
  notBefore: string,
  notAfter: string,
  organisation: string,
];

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

/** Several owners and sources can each have a row for one certificate of one name. It is listed once. */
const IDENTITY = 'name_key, not_after, not_before, issuer';

function filterValues({ domain, organisations, scope }: CertificateFilter): unknown[] {
  // "~" is above every character that a key can hold.
  const keys = domain === undefined ? ['', '~'] : [domain, subtreeEnd(domain)];
  return [...scopeValues(scope), ...keys, organisations.map(organisationKey)];
}

@Injectable()
export class Certificates {
  constructor(
    private readonly reads: Reads,
    private readonly shards: Shards,
  ) {}

  /** Reads certificates in batches, in order of name key and then latest expiry first. */
  async *list(
    filter: CertificateFilter,
    { cursor, offset, limit }: CertificateRange,
    context: RequestContext,
  ): AsyncGenerator<CertificateName[]> {
    const after = cursor === '' ? undefined : parseCursor(cursor);
    const sql = `
      SELECT name_key, min(seen_at), issuer, not_before, not_after, max(organisation) FROM subdomains.certificate_names
      WHERE ${MATCHING} ${this.shards.ofSubtree(filter.domain)} ${after ? `AND ${AFTER_CURSOR}` : ''}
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
      `SELECT count(*) FROM (SELECT DISTINCT ${IDENTITY} FROM subdomains.certificate_names WHERE ${MATCHING} ${this.shards.ofSubtree(filter.domain)}) listed`,
      filterValues(filter),
      context,
    );
    return Number(row![0]);
  }
}
