import { optionalObjects, optionalTimes, requiredText } from '../../input/json.js';
import { jsonMatches, readJson } from '../../input/json-records.js';
import type { Format } from '../format.js';
import { addHost, namesIn } from './lookups.js';

/** What `amass enum -json` writes. */
export const amass: Format<'dns'> = {
  name: 'amass',
  kinds: ['dns'],
  follow: { header: 'none' },

  recognises: (sample) =>
    jsonMatches(
      sample,
      (entry) => 'name' in entry && 'domain' in entry && ('addresses' in entry || 'tag' in entry),
    ),

  read: (input, sink) =>
    readJson(input, (entry) => {
      const addresses = optionalObjects(entry, 'addresses').map((address) => requiredText(address, 'ip'));
      addHost(
        sink,
        requiredText(entry, 'name'),
        addresses,
        optionalTimes(entry, 'Timestamp'),
        namesIn(entry.source, entry.sources),
      );
    }),
};
