import type * as api from '#api';
import type { Record as DnsRecord } from '#contracts/subdomains/v1/records';
import { tlpName } from '../enum-names.js';

/** Wraps an answer's records, or the null of an error, in what every JSON reply of the dialect has. */
export function container<Data extends api.PassiveDnsRecord[] | null>(
  data: Data,
  parts: Partial<Omit<api.PassiveDnsContainer, 'currentPage' | 'size'>>,
): api.PassiveDnsContainer & { data: Data } {
  const { responseCode = 200, count = 0, limit = 0, offset = 0, messages = [], metaData = {} } = parts;
  const currentPage = limit > 0 ? Math.floor(offset / limit) + 1 : 1;
  return {
    responseCode,
    count,
    limit,
    offset,
    currentPage,
    size: data?.length ?? 0,
    data,
    messages,
    metaData,
  };
}

export function renderRecord({ observation, owner }: DnsRecord): api.PassiveDnsRecord {
  const { rrclass, type, name, answer, firstSeen, lastSeen, minTtl, maxTtl, count } = observation!;
  return {
    rrclass: rrclass.toLowerCase(),
    rrtype: type.toLowerCase(),
    query: name,
    answer,
    firstSeenTimestamp: firstSeen * 1000,
    lastSeenTimestamp: lastSeen * 1000,
    // Clients decode these as integers, so a TTL that no source gave is 0.
    maxTtl: maxTtl ?? 0,
    minTtl: minTtl ?? 0,
    times: count,
    tlp: tlpName(owner),
    customer: owner?.customer ? renderCustomer(owner.customer) : null,
    createdTimestamp: 0,
    lastUpdatedTimestamp: 0,
    flags: [],
  };
}

/** A record in the Passive DNS Common Output Format, which leaves out the class where it is IN. */
export function renderCof({ observation }: DnsRecord): api.CofRecord {
  const { name, type, rrclass, answer, firstSeen, lastSeen, count } = observation!;
  return {
    rrname: name,
    rrtype: type,
    rdata: answer,
    time_first: firstSeen,
    time_last: lastSeen,
    count,
    rrclass: rrclass === 'IN' ? undefined : rrclass,
  };
}

function renderCustomer(customer: string): api.PassiveDnsRecord['customer'] {
  return {
    id: /^(?:0|[1-9]\d{0,14})$/.test(customer) ? Number(customer) : customer,
    name: customer,
    shortName: customer,
  };
}
