import { scalarIn, textIn } from '../../input/json.js';
import { readJson, showsJson } from '../../input/json-records.js';
import type { Format } from '../format.js';
import { giveHost } from './lookups.js';

/** What `subfinder -json` prints. An active run adds an address. */
export const subfinder: Format<'dns'> = {
  name: 'subfinder',
  gives: ['dns'],
  follow: { header: 'none' },

  recognises: (sample) =>
    showsJson(sample, (entry) => 'host' in entry && ('source' in entry || 'sources' in entry)),

  read: (input, sink) =>
    readJson(input, (entry) => {
      const address = scalarIn(entry, 'ip');
      giveHost(sink, textIn(entry, 'host'), address === undefined ? [] : [String(address)]);
    }),
};
