import { Injectable } from '@nestjs/common';
import type * as api from '#api';
import { type Record as DnsRecord, RecordFilter } from '#contracts/subdomains/v1/records';
import { type Caller, scopeOf } from '../../access/caller.js';
import { Backends } from '../../backends/backends.js';
import type { PartialAnswer } from '../../backends/partial.js';
import { untilBound } from '../../backends/record-finder.js';

export interface HostedNamesPage {
  /** The keys for a lookup's record. There are none where the subdomains service failed. */
  readonly keys: api.HostedNames;
  /** The cursor of the next page of names, if there is one. */
  readonly next?: string;
}

/** Finds the names that have pointed into some prefixes, among those that the caller may see. */
@Injectable()
export class HostedNameFinder {
  constructor(private readonly backends: Backends) {}

  async find(
    prefixes: string[],
    { at, limit, cursor }: api.LookupQuery,
    caller: Caller,
    partial: PartialAnswer,
  ): Promise<HostedNamesPage> {
    if (prefixes.length === 0) return { keys: { names: [], names_total: 0 } };
    // A page after the last name still says how many there are, so it asks for one name and keeps only the count.
    const isPastLastName = cursor.names === undefined;
    const request = {
      query: '',
      prefixes,
      scope: scopeOf(caller),
      filter: RecordFilter.create({ until: untilBound(at) }),
      limit: isPastLastName ? 1 : limit,
      cursor: cursor.names ?? '',
    };
    const chunks = await partial.from('subdomains', (context) =>
      Array.fromAsync(this.backends.records.scan(request, context)),
    );
    if (!chunks) return { keys: {} };
    const { total = null, cursor: next } = chunks.at(-1)!;
    if (isPastLastName) return { keys: { names: [], names_total: total } };
    return {
      keys: { names: chunks.flatMap(({ records }) => records.map(renderName)), names_total: total },
      next,
    };
  }
}

function renderName({ observation }: DnsRecord): api.HostedName {
  const { name, answer, firstSeen, lastSeen } = observation!;
  return { name, address: answer, first_seen: firstSeen, last_seen: lastSeen };
}
