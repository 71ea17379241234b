import { comparePrefixes, parsePrefix, type Prefix, PrefixTableBuilder } from '#net';
import type { LookupSubject } from './subject.js';

export interface SpecialRange {
  readonly prefix: Prefix;
  readonly purpose: string;
}

// IANA's IPv4 and IPv6 special-purpose address registries, under their names there, and the multicast ranges.
// ::ffff:0:0/96 is left out, because its addresses are looked up as IPv4.
const PURPOSES = {
  '0.0.0.0/8': 'This network',
  '0.0.0.0/32': 'This host on this network',
  '10.0.0.0/8': 'Private-Use',
  '100.64.0.0/10': 'Shared Address Space',
  '127.0.0.0/8': 'Loopback',
  '169.254.0.0/16': 'Link Local',
  '172.16.0.0/12': 'Private-Use',
  '192.0.0.0/24': 'IETF Protocol Assignments',
  '192.0.0.0/29': 'IPv4 Service Continuity Prefix',
  '192.0.0.8/32': 'IPv4 dummy address',
  '192.0.0.9/32': 'Port Control Protocol Anycast',
  '192.0.0.10/32': 'Traversal Using Relays around NAT Anycast',
  '192.0.0.170/32': 'NAT64/DNS64 Discovery',
  '192.0.0.171/32': 'NAT64/DNS64 Discovery',
  '192.0.2.0/24': 'Documentation (TEST-NET-1)',
  '192.31.196.0/24': 'AS112-v4',
  '192.52.193.0/24': 'AMT',
  '192.88.99.0/24': 'Deprecated (6to4 Relay Anycast)',
  '192.88.99.2/32': '6a44-relay anycast address',
  '192.168.0.0/16': 'Private-Use',
  '192.175.48.0/24': 'Direct Delegation AS112 Service',
  '198.18.0.0/15': 'Benchmarking',
  '198.51.100.0/24': 'Documentation (TEST-NET-2)',
  '203.0.113.0/24': 'Documentation (TEST-NET-3)',
  '224.0.0.0/4': 'Multicast',
  '240.0.0.0/4': 'Reserved',
  '255.255.255.255/32': 'Limited Broadcast',
  '::/128': 'Unspecified Address',
  '::1/128': 'Loopback Address',
  '64:ff9b::/96': 'IPv4-IPv6 Translation',
  '64:ff9b:1::/48': 'IPv4-IPv6 Translation',
  '100::/64': 'Discard-Only Address Block',
  '100:0:0:1::/64': 'Dummy IPv6 Prefix',
  '2001::/23': 'IETF Protocol Assignments',
  '2001::/32': 'TEREDO',
  '2001:1::1/128': 'Port Control Protocol Anycast',
  '2001:1::2/128': 'Traversal Using Relays around NAT Anycast',
  '2001:1::3/128': 'DNS-SD Service Registration Protocol Anycast',
  '2001:2::/48': 'Benchmarking',
  '2001:3::/32': 'AMT',
  '2001:4:112::/48': 'AS112-v6',
  '2001:10::/28': 'Deprecated (previously ORCHID)',
  '2001:20::/28': 'ORCHIDv2',
  '2001:30::/28': 'Drone Remote ID Protocol Entity Tags (DETs) Prefix',
  '2001:db8::/32': 'Documentation',
  '2002::/16': '6to4',
  '2620:4f:8000::/48': 'Direct Delegation AS112 Service',
  '3fff::/20': 'Documentation',
  '5f00::/16': 'Segment Routing (SRv6) SIDs',
  'fc00::/7': 'Unique-Local',
  'fe80::/10': 'Link-Local Unicast',
  'ff00::/8': 'Multicast',
};

const RANGES: SpecialRange[] = Object.entries(PURPOSES)
  .map(([text, purpose]) => ({ prefix: parsePrefix(text), purpose }))
  .sort((a, b) => comparePrefixes(a.prefix, b.prefix));

const builder = new PrefixTableBuilder();
RANGES.forEach(({ prefix }, index) => builder.add(prefix, index));
const TABLE = builder.build();

/** The special-purpose ranges that cover the whole subject, most specific first. */
export function specialRangesOf({ first, prefix }: LookupSubject): SpecialRange[] {
  return TABLE.covering(first)
    .map(({ value }) => RANGES[value]!)
    .filter((range) => range.prefix.length <= prefix.length);
}
