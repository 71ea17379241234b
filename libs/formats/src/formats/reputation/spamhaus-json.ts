import { Malformed } from '#net';
import { optionalScalar, requiredText } from '../../input/json.js';
import { jsonMatches, readJson } from '../../input/json-records.js';
import type { Format } from '../format.js';

/** Spamhaus's drop_v4.json and drop_v6.json: an object a prefix, then one that dates and counts them. */
export const spamhausJson: Format<'feed'> = {
  name: 'spamhaus-json',
  kinds: ['feed'],

  recognises: (sample) => jsonMatches(sample, (record) => 'cidr' in record && 'sblid' in record),

  async read(input, sink) {
    sink.describe({ source: 'spamhaus-drop', category: 'reputation' });
    let promised: number | undefined;
    await readJson(input, (record) => {
      if (record.type !== 'metadata') {
        sink.feed.entry(requiredText(record, 'cidr').trim(), {
          reference: optionalScalar(record, 'sblid')?.toString(),
        });
        return;
      }
      const count = requiredText(record, 'records');
      if (!/^\d+$/.test(count)) throw new Malformed(count, 'is not a count of records');
      promised = (promised ?? 0) + Number(count);
      sink.describe({ time: optionalScalar(record, 'timestamp'), entries: promised });
    });
    if (promised === undefined) throw input.truncated('the file is truncated: it lacks its closing metadata');
  },
};
