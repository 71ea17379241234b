import { isIP } from 'node:net';
import { Malformed } from '#net';
import type { Format } from '../format.js';
import { isHostName } from './host-columns.js';
import { addHost } from './lookups.js';

const FINDING = /^(\[[^\]]+\] *)?([^\s,;|]+)(?: +([\da-f][\da-f.:, ]*))?$/i;
const RELATION = /^(\S.*?) \((\w+)\) --> (\w+) --> (.+) \((\w+)\)$/;

/** What Amass prints: `[source] name addresses` up to version 3, and the edges of its graph from version 4. */
export const amassText: Format<'dns'> = {
  name: 'amass-text',
  kinds: ['dns'],
  follow: { header: 'none' },

  recognises: (sample) =>
    sample.linesMatch((line) => {
      if (RELATION.test(line.slice(0, 1000))) return true;
      const [, source, name = '', addresses] = FINDING.exec(line) ?? [];
      return isHostName(name) && (addresses ? listed(addresses).every((text) => isIP(text)) : !!source);
    }),

  read: (input, sink) =>
    input.lines((line) => {
      const [, from = '', fromKind, edge, to = '', toKind] = RELATION.exec(line.slice(0, 1000)) ?? [];
      if (edge === undefined) {
        const [, , name = '', addresses = ''] = FINDING.exec(line) ?? [];
        if (!name.includes('.')) throw new Malformed(line, 'is not a name with its addresses');
        addHost(sink, name, listed(addresses));
      } else if (fromKind === 'FQDN' && edge.endsWith('_record')) {
        sink.dns.observation({ name: from, type: edge.replace('_record', ''), answer: to, times: [] });
      } else {
        // Other edges, such as those of networks and their owners, are not DNS.
        if (fromKind === 'FQDN') sink.dns.name(from);
        if (toKind === 'FQDN') sink.dns.name(to);
      }
    }),
};

function listed(addresses: string): string[] {
  return addresses.split(/[, ]+/).filter(Boolean);
}
