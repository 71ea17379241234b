import { attempt, parseNameOrRoot } from '#net';
import { listAt, optionalText, textIn, timesAt } from '../../input/json.js';
import { readJson, showsJson } from '../../input/json-records.js';
import type { RawObservation } from '../../records/dns.js';
import type { Format } from '../format.js';
import { giveLookup, giveUnanswered, LISTED_TYPES, nameAsked } from './lookups.js';
import { scan } from './presentation.js';
import { recordOf } from './zone-entries.js';

const MARKS = ['resolver', 'all', 'cname', ...LISTED_TYPES];

/** What `dnsx -json` prints. Its `ttl` is that of only one of a line's records, and is not used. */
export const dnsx: Format<'dns'> = {
  name: 'dnsx',
  gives: ['dns'],
  follow: { header: 'none' },

  // httpx has many of the same keys, and a URL.
  recognises: (sample) =>
    showsJson(sample, (entry) => 'host' in entry && !('url' in entry) && MARKS.some((key) => key in entry)),

  read: (input, sink) =>
    readJson(input, (entry) => {
      const host = textIn(entry, 'host');
      const status = optionalText(entry, 'status_code') ?? '';
      const times = timesAt(entry, 'timestamp');
      const texts = listAt(entry, 'all').filter((text) => !text.trimStart().startsWith(';'));
      if (texts.length === 0)
        return giveLookup(sink, { host, status, times, listed: (type) => listAt(entry, type) });

      // `all` has the records themselves, once for each question that brought them.
      const records = new Map<string, RawObservation>();
      const pool = (text: string): void => {
        const record = recordOf(scan(text).fields);
        const key = `${record.name.toLowerCase()} ${record.type} ${record.answer}`;
        const known = records.get(key);
        const ttls = [record.ttl, known?.ttl, known?.maxTtl].filter((ttl) => ttl !== undefined);
        const range = ttls.length > 0 && { ttl: Math.min(...ttls), maxTtl: Math.max(...ttls) };
        records.set(key, { ...record, ...range, times });
      };
      input.each(texts, pool);
      for (const record of records.values()) sink.dns.observation(record);

      const asked = nameAsked(host);
      const owners = [...records.values()].map(({ name }) => attempt(parseNameOrRoot, name));
      if (!owners.includes(parseNameOrRoot(asked))) giveUnanswered(sink, asked, status, times);
    }),
};
