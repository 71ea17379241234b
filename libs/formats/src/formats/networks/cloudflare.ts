import { isObject, requiredObject, requiredTexts } from '../../input/json.js';
import { jsonMatches, readJson } from '../../input/json-records.js';
import type { Format } from '../format.js';

const LIST_KEYS = ['ipv4_cidrs', 'ipv6_cidrs', 'jdcloud_cidrs'];

/** The answer of Cloudflare's API at /client/v4/ips. */
export const cloudflare: Format<'provider'> = {
  name: 'cloudflare',
  kinds: ['provider'],

  recognises: (sample) => jsonMatches(sample, ({ result }) => isObject(result) && 'ipv4_cidrs' in result),

  read(input, sink) {
    sink.describe({ source: 'cloudflare' });
    return readJson(input, (answer) => {
      const result = requiredObject(answer, 'result');
      const prefixes = LIST_KEYS.flatMap((key) => (key in result ? requiredTexts(result, key) : []));
      for (const prefix of prefixes) sink.provider.range({ prefix });
    });
  },
};
