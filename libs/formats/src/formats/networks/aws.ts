import { requiredText, textOrEmpty } from '../../input/json.js';
import { jsonMatches, readJson, topLevelText } from '../../input/json-records.js';
import type { Format } from '../format.js';

const LIST_KEYS = ['prefixes', 'ipv6_prefixes'];

/** Amazon's ip-ranges.json, where a prefix repeats for each of its services. */
export const aws: Format<'provider'> = {
  name: 'aws',
  kinds: ['provider'],

  recognises: (sample) =>
    jsonMatches(
      sample,
      (range) => 'service' in range && ('ip_prefix' in range || 'ipv6_prefix' in range),
      LIST_KEYS,
    ),

  read(input, sink) {
    const time = topLevelText(input.sample, 'createDate')?.replace(/^(.{10})-(\d\d)-(\d\d)-/, '$1T$2:$3:');
    sink.describe({ source: 'aws', time });
    return readJson(
      input,
      (range) =>
        sink.provider.range({
          prefix: requiredText(range, 'ipv6_prefix' in range ? 'ipv6_prefix' : 'ip_prefix'),
          service: textOrEmpty(range, 'service'),
          region: textOrEmpty(range, 'region'),
        }),
      LIST_KEYS,
    );
  },
};
