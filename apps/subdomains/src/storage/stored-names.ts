import { Injectable } from '@nestjs/common';
import type { StoredName } from '#contracts/subdomains/v1/records';
import type { Scope } from '#contracts/tenancy/v1/tenancy';
import { nameOf, type NameKey } from '#net';
import type { RequestContext } from '#runtime';
import { Reads } from '#storage';
import { ownerSeenFrom } from '#tenancy';
import { kindsIn } from '../observation.js';
import { unpackTime } from './columns.js';
import { SourceRepository } from './source.repository.js';
import { scopeValues, VISIBLE } from './visibility.js';

type Time = string | null;
type Row = [
  key: NameKey,
  customer: string,
  tlp: string,
  first: Time,
  last: Time,
  nxdomainAt: Time,
  sources: string,
  sourceIds: string,
];

@Injectable()
export class StoredNames {
  constructor(
    private readonly reads: Reads,
    private readonly sources: SourceRepository,
  ) {}

  /** What the names table has of each name and owner that a scope may see, over all sources. */
  async *all(scope: Scope, context: RequestContext): AsyncGenerator<StoredName[]> {
    const sql = `SELECT name_key, customer, tlp, min(first_seen), max(last_seen), max(nxdomain_at), bit_or(sources),
                   coalesce(array_agg(source) FILTER (WHERE sources <> 0), '{}')
                 FROM subdomains.names WHERE ${VISIBLE} GROUP BY 1, 2, 3 ORDER BY 1, 2, 3`;
    const time = (column: Time): number => (column === null ? 0 : unpackTime(column));
    for await (const rows of this.reads.pages<Row>(sql, scopeValues(scope), context)) {
      const seenBy = await this.sources.namesOf(
        rows.map((row) => row[7]),
        context,
      );
      yield rows.map(([key, customer, tlp, first, last, nxdomainAt, sources, sourceIds]) => ({
        sighting: {
          name: nameOf(key),
          firstSeen: time(first),
          lastSeen: time(last),
          sources: kindsIn(Number(sources)),
        },
        seenBy: seenBy.get(sourceIds) as string[],
        nxdomainAt: time(nxdomainAt),
        owner: ownerSeenFrom(scope, { customer, tlp: Number(tlp) }),
      }));
    }
  }
}
