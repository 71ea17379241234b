import { Injectable } from '@nestjs/common';
import type { StoredName } from '#contracts/subdomains/v1/records';
import type { Scope } from '#contracts/tenancy/v1/tenancy';
import { nameOf, type NameKey } from '#net';
import type { RequestContext } from '#runtime';
import { Reads } from '#storage';
import { ownerSeenFrom } from '#tenancy';
import { kindsIn } from '../observation.js';
import { unpackTime } from './columns.js';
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
];

@Injectable()
export class StoredNames {
  constructor(private readonly reads: Reads) {}

  /** Every row of the names table that a scope may see. */
  async *all(scope: Scope, context: RequestContext): AsyncGenerator<StoredName[]> {
    const sql = `SELECT name_key, customer, tlp, first_seen, last_seen, nxdomain_at, sources
                 FROM subdomains.names WHERE ${VISIBLE} ORDER BY name_key, customer, tlp`;
    const time = (column: Time): number => (column === null ? 0 : unpackTime(column));
    for await (const rows of this.reads.pages<Row>(sql, scopeValues(scope), context)) {
      yield rows.map(([key, customer, tlp, first, last, nxdomainAt, sources]) => ({
        sighting: {
          name: nameOf(key),
          firstSeen: time(first),
          lastSeen: time(last),
          sources: kindsIn(Number(sources)),
        },
        nxdomainAt: time(nxdomainAt),
        owner: ownerSeenFrom(scope, { customer, tlp: Number(tlp) }),
      }));
    }
  }
}
