import { Malformed } from '#net';
import type { Sink } from '../../records/kinds.js';

/** A row of IANA's IPv4 or IPv6 registry. Its WHOIS server tells the RIR even for a legacy holder's block. */
export function deliverBlock(
  sink: Sink<'allocations'>,
  field: (name: 'prefix' | 'whois' | 'status' | 'date') => string,
): void {
  // An IPv4 block is written as its first octet alone, such as 001/8.
  const prefix = field('prefix').replace(/^0{0,2}(\d{1,3})\/8$/, '$1.0.0.0/8');
  if (!prefix.includes('/')) throw new Malformed(prefix, 'is not a prefix');
  sink.allocations.prefix(prefix, { registry: field('whois'), status: field('status'), date: field('date') });
}
