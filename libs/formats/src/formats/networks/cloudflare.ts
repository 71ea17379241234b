import { isObject, listIn, objectIn } from '../../input/json.js';
import { readJson, showsJson } from '../../input/json-records.js';
import type { Format } from '../format.js';

const LISTS = ['ipv4_cidrs', 'ipv6_cidrs', 'jdcloud_cidrs'];

/** The answer of Cloudflare's API at /client/v4/ips. */
export const cloudflare: Format<'provider'> = {
  name: 'cloudflare',
  gives: ['provider'],

  recognises: (sample) => showsJson(sample, ({ result }) => isObject(result) && 'ipv4_cidrs' in result),

  read(input, sink) {
    sink.describe({ source: 'cloudflare' });
    return readJson(input, (answer) => {
      const result = objectIn(answer, 'result');
      const prefixes = LISTS.flatMap((key) => (key in result ? listIn(result, key) : []));
      for (const prefix of prefixes) sink.provider.range({ prefix });
    });
  },
};
