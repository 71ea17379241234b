import { Malformed } from '#net';
import { delimiterOf, readRows, valuesIn } from '../../input/rows.js';
import type { Sink } from '../../records/kinds.js';
import type { Format } from '../format.js';

const REGISTRY = /^(?:afrinic|apnic|arin|lacnic|ripencc|iana|nro)$/i;
const TYPE = /^(?:ipv4|ipv6|asn)$/i;
const VERSION = /^\d(?:[.,]\d+)?$/;
const FIELDS = 7;

/** A registry's statistics of delegations, plain or extended, in the RIR statistics exchange format. */
export const delegated: Format<'allocations'> = {
  name: 'delegated',
  kinds: ['allocations'],

  recognises(sample) {
    const delimiter = delimiterOf(sample);
    return sample.linesMatch((line) => {
      const cells = valuesIn(line, delimiter);
      return isVersionLine(cells) || (REGISTRY.test(cells[0] ?? '') && cells.some((cell) => TYPE.test(cell)));
    });
  },

  read(input, sink) {
    const registries = new Set<string>();
    let entries = 0;
    return readRows(input, { delimiter: delimiterOf(input.sample) }, (cells) => {
      if (cells[5]?.toLowerCase() === 'summary') return;
      if (!isVersionLine(cells)) return readDelegation(cells, sink);
      const [, registry = '', , count = '', , end = ''] = cells;
      if (!/^\d+$/.test(count)) throw new Malformed(count, 'is not a count of records');
      registries.add(registry.toLowerCase());
      entries += Number(count);
      sink.describe({
        // Several registries' files joined together are not any one registry's snapshot, so the user must name the
        // source.
        source: registries.size === 1 ? `delegated-${registry.toLowerCase()}` : undefined,
        time: /^0*$/.test(end) ? undefined : end.replace(/^(\d{4})(\d\d)(\d\d)$/, '$1-$2-$3'),
        entries,
      });
    });
  },
};

function isVersionLine([version = '', registry = '']: readonly string[]): boolean {
  return VERSION.test(version) && REGISTRY.test(registry);
}

function readDelegation(cells: readonly string[], { allocations }: Sink<'allocations'>): void {
  if (cells.length < FIELDS) throw new Malformed(cells.join('|'), `has fewer than ${FIELDS} fields`);
  const [registry = '', country, type = '', start = '', value = '', date = '', status = ''] = cells;
  const delegation = { registry, country, status, date };
  const kind = type.toLowerCase();
  if (kind === 'ipv4') allocations.addresses(start, value, delegation);
  else if (kind === 'asn') allocations.systems(start, value, delegation);
  else if (kind === 'ipv6' && start.includes(':')) allocations.prefix(`${start}/${value}`, delegation);
  else throw new Malformed(`${type}|${start}`, 'is not an IPv4, IPv6 or AS delegation');
}
