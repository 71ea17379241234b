import { attempt, parseNameOrRoot } from '#net';
import { optionalText, optionalTexts, optionalTimes, requiredText } from '../../input/json.js';
import { jsonMatches, readJson } from '../../input/json-records.js';
import type { RawObservation } from '../../records/dns.js';
import type { Format } from '../format.js';
import { addLookup, addUnanswered, LISTED_TYPES, queryName } from './lookups.js';
import { tokenise } from './presentation.js';
import { recordOf } from './zone-entries.js';

const MARKER_KEYS = ['resolver', 'all', 'cname', ...LISTED_TYPES];

/** What `dnsx -json` prints. Its `ttl` is that of only one of a line's records, and is not used. */
export const dnsx: Format<'dns'> = {
  name: 'dnsx',
  kinds: ['dns'],
  follow: { header: 'none' },

  // httpx has many of the same keys, and a URL.
  recognises: (sample) =>
    jsonMatches(
      sample,
      (entry) => 'host' in entry && !('url' in entry) && MARKER_KEYS.some((key) => key in entry),
    ),

  read: (input, sink) =>
    readJson(input, (entry) => {
      const host = requiredText(entry, 'host');
      const status = optionalText(entry, 'status_code') ?? '';
      const times = optionalTimes(entry, 'timestamp');
      const texts = optionalTexts(entry, 'all').filter((text) => !text.trimStart().startsWith(';'));
      if (texts.length === 0)
        return addLookup(sink, { host, status, times, listed: (type) => optionalTexts(entry, type) });

      // `all` has the records themselves, once for each question that brought them.
      const records = new Map<string, RawObservation>();
      const collect = (text: string): void => {
        const record = recordOf(tokenise(text).fields);
        const key = `${record.name.toLowerCase()} ${record.type} ${record.answer}`;
        const known = records.get(key);
        const ttls = [record.ttl, known?.ttl, known?.maxTtl].filter((ttl) => ttl !== undefined);
        const range = ttls.length > 0 && { ttl: Math.min(...ttls), maxTtl: Math.max(...ttls) };
        records.set(key, { ...record, ...range, times });
      };
      input.each(texts, collect);
      for (const record of records.values()) sink.dns.observation(record);

      const asked = queryName(host);
      const owners = [...records.values()].map(({ name }) => attempt(parseNameOrRoot, name));
      if (!owners.includes(parseNameOrRoot(asked))) addUnanswered(sink, asked, status, times);
    }),
};
