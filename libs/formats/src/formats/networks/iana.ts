import { readXml, textUnder } from '../../input/xml-records.js';
import type { Format } from '../format.js';
import { deliverBlock } from './iana-block.js';

const REGISTRY = /<registry\s[^<>]*\bid=["'](?:ipv4-address-space|ipv6-unicast-address-assignments)["']/;

/** IANA's registry of the IPv4 address space, or of IPv6 global unicast assignments, as XML. */
export const iana: Format<'allocations'> = {
  name: 'iana',
  gives: ['allocations'],

  recognises: (sample) => REGISTRY.test(sample.text),

  read(input, sink) {
    sink.describe({ source: 'iana' });
    return readXml(input, ['updated', 'record'], (element) => {
      if (element.name === 'updated') sink.describe({ time: element.text.trim() });
      // The IPv6 registry has the date as an attribute.
      else deliverBlock(sink, (name) => textUnder(element, name) || (element.attributes[name] ?? ''));
    });
  },
};
