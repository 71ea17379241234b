import { labelIn, textIn } from '../../input/json.js';
import { headingIn, readJson, showsJson } from '../../input/json-records.js';
import type { Format } from '../format.js';

const LISTS = ['prefixes', 'ipv6_prefixes'];

/** Amazon's ip-ranges.json, where a prefix repeats for each of its services. */
export const aws: Format<'provider'> = {
  name: 'aws',
  gives: ['provider'],

  recognises: (sample) =>
    showsJson(
      sample,
      (range) => 'service' in range && ('ip_prefix' in range || 'ipv6_prefix' in range),
      LISTS,
    ),

  read(input, sink) {
    const time = headingIn(input.sample, 'createDate')?.replace(/^(.{10})-(\d\d)-(\d\d)-/, '$1T$2:$3:');
    sink.describe({ source: 'aws', time });
    return readJson(
      input,
      (range) =>
        sink.provider.range({
          prefix: textIn(range, 'ipv6_prefix' in range ? 'ipv6_prefix' : 'ip_prefix'),
          service: labelIn(range, 'service'),
          region: labelIn(range, 'region'),
        }),
      LISTS,
    );
  },
};
