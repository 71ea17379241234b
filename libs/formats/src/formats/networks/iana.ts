import { Malformed } from '#net';
import { readXml, textUnder } from '../../input/xml-records.js';
import type { Sink } from '../../records/kinds.js';
import type { Format } from '../format.js';

const REGISTRY = /<registry\s[^<>]*\bid=["'](?:ipv4-address-space|ipv6-unicast-address-assignments)["']/;

/** IANA's registry of the IPv4 address space, or of IPv6 global unicast assignments, as XML. */
export const iana: Format<'allocations'> = {
  name: 'iana',
  kinds: ['allocations'],

  recognises: (sample) => REGISTRY.test(sample.text),

  read(input, sink) {
    sink.describe({ source: 'iana' });
    return readXml(input, ['updated', 'record'], (element) => {
      if (element.name === 'updated') sink.describe({ time: element.text.trim() });
      // The IPv6 registry has the date as an attribute.
      else addBlock(sink, (name) => textUnder(element, name) || (element.attributes[name] ?? ''));
    });
  },
};

/** A row of IANA's IPv4 or IPv6 registry. Its WHOIS server tells the RIR even for a legacy holder's block. */
export function addBlock(
  sink: Sink<'allocations'>,
  field: (name: 'prefix' | 'whois' | 'status' | 'date') => string,
): void {
  // An IPv4 block is written as its first octet alone, such as 001/8.
  const prefix = field('prefix').replace(/^0{0,2}(\d{1,3})\/8$/, '$1.0.0.0/8');
  if (!prefix.includes('/')) throw new Malformed(prefix, 'is not a prefix');
  sink.allocations.prefix(prefix, { registry: field('whois'), status: field('status'), date: field('date') });
}
