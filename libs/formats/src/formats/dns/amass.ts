import { objectsAt, textIn, timesAt } from '../../input/json.js';
import { readJson, showsJson } from '../../input/json-records.js';
import type { Format } from '../format.js';
import { giveHost } from './lookups.js';

/** What `amass enum -json` writes. */
export const amass: Format<'dns'> = {
  name: 'amass',
  gives: ['dns'],
  follow: { header: 'none' },

  recognises: (sample) =>
    showsJson(
      sample,
      (entry) => 'name' in entry && 'domain' in entry && ('addresses' in entry || 'tag' in entry),
    ),

  read: (input, sink) =>
    readJson(input, (entry) => {
      const addresses = objectsAt(entry, 'addresses').map((address) => textIn(address, 'ip'));
      giveHost(sink, textIn(entry, 'name'), addresses, timesAt(entry, 'Timestamp'));
    }),
};
