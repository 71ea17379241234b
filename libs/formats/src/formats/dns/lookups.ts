import { isIP } from 'node:net';
import { SourceKind } from '#contracts/subdomains/v1/subdomains';
import { Malformed, parseAddress, WIDTH } from '#net';
import type { Sink } from '../../records/kinds.js';
import type { RawTime } from '../../values/dates.js';

/** The types that dnsx lists with enough of their data to make a record. Of a CAA it keeps only the value. */
export const LISTED_TYPES = ['a', 'aaaa', 'mx', 'ns', 'ptr', 'srv', 'txt'] as const;

export interface Lookup {
  readonly host: string;
  readonly status: string;
  readonly times: RawTime[];
  readonly listed: (type: (typeof LISTED_TYPES)[number] | 'cname') => string[];
}

/** Adds a host with the addresses that a tool found for it. With no addresses, only the name is added. */
export function addHost(
  sink: Sink<'dns'>,
  name: string,
  addresses: readonly string[],
  times: RawTime[] = [],
  seenBy?: readonly string[],
): void {
  if (addresses.length === 0) sink.dns.name(name, times, undefined, undefined, seenBy);
  for (const answer of addresses)
    sink.dns.observation({ name, type: addressType(answer), answer, times, seenBy });
}

/** The names that a JSON record gives for who saw it. Each value may be one name or a list, and others are ignored. */
export function namesIn(...values: unknown[]): string[] | undefined {
  if (values.every((value) => value === undefined)) return undefined;
  return values
    .flat()
    .flatMap((name) => (typeof name === 'string' || typeof name === 'number' ? String(name) : []));
}

/** Adds a lookup that returned no record. A failed lookup is skipped, since its name may be only a guess. */
export function addUnanswered(sink: Sink<'dns'>, name: string, status: string, times: RawTime[]): void {
  if (/^NXDOMAIN$/i.test(status)) sink.dns.missing(name, times);
  else if (/^(?:NOERROR)?$/i.test(status)) sink.dns.name(name, times, [SourceKind.DNS]);
  else throw new Malformed(`${name} ${status}`, 'is a lookup that failed');
}

export function addressType(address: string): string {
  return address.includes(':') ? 'AAAA' : 'A';
}

/** The name that was queried. For a reverse lookup, tools give the address instead, which is converted here. */
export function queryName(host: string): string {
  if (!isIP(host)) return host;
  const { family, text, bits } = parseAddress(host);
  if (family === 4) return `${text.split('.').toReversed().join('.')}.in-addr.arpa`;
  const nibbles = bits.toString(16).padStart(WIDTH[6] / 4, '0');
  return `${nibbles.split('').toReversed().join('.')}.ip6.arpa`;
}

/**
 * dnsx lists answers by type, without their owner names. Its CNAMEs are the chain in order, and the other answers
 * belong to the chain's last name.
 */
export function addLookup(sink: Sink<'dns'>, { host, status, times, listed }: Lookup): void {
  const query = queryName(host);
  const answers = (['cname', ...LISTED_TYPES] as const).flatMap((type) => {
    const distinct = new Set(listed(type).map((text) => (type === 'txt' ? text : text.toLowerCase())));
    return [...distinct].map((answer) => ({ type: type.toUpperCase(), answer }));
  });
  if (answers.length === 0) addUnanswered(sink, query, status, times);
  let name = query;
  for (const { type, answer } of answers) {
    sink.dns.observation({ name, type, answer, times });
    if (type === 'CNAME') name = answer;
  }
}
