import { optionalScalar, requiredText } from '../../input/json.js';
import { jsonMatches, readJson } from '../../input/json-records.js';
import type { Format } from '../format.js';
import { addHost, namesIn } from './lookups.js';

/** What `subfinder -json` prints. An active run adds an address. */
export const subfinder: Format<'dns'> = {
  name: 'subfinder',
  kinds: ['dns'],
  follow: { header: 'none' },

  recognises: (sample) =>
    jsonMatches(sample, (entry) => 'host' in entry && ('source' in entry || 'sources' in entry)),

  read: (input, sink) =>
    readJson(input, (entry) => {
      const address = optionalScalar(entry, 'ip');
      addHost(
        sink,
        requiredText(entry, 'host'),
        address === undefined ? [] : [String(address)],
        [],
        namesIn(entry.source, entry.sources),
      );
    }),
};
