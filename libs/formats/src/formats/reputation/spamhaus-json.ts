import { Malformed } from '#net';
import { scalarIn, textIn } from '../../input/json.js';
import { readJson, showsJson } from '../../input/json-records.js';
import type { Format } from '../format.js';

/** Spamhaus's drop_v4.json and drop_v6.json: an object a prefix, then one that dates and counts them. */
export const spamhausJson: Format<'feed'> = {
  name: 'spamhaus-json',
  gives: ['feed'],

  recognises: (sample) => showsJson(sample, (record) => 'cidr' in record && 'sblid' in record),

  async read(input, sink) {
    sink.describe({ source: 'spamhaus-drop', category: 'reputation' });
    let promised: number | undefined;
    await readJson(input, (record) => {
      if (record.type !== 'metadata') {
        sink.feed.entry(textIn(record, 'cidr').trim(), { reference: scalarIn(record, 'sblid')?.toString() });
        return;
      }
      const count = textIn(record, 'records');
      if (!/^\d+$/.test(count)) throw new Malformed(count, 'is not a count of records');
      promised = (promised ?? 0) + Number(count);
      sink.describe({ time: scalarIn(record, 'timestamp'), entries: promised });
    });
    if (promised === undefined) throw input.brokenOff('the file is truncated: it lacks its closing metadata');
  },
};
