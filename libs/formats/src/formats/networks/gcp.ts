import { requiredText, textOrEmpty } from '../../input/json.js';
import { jsonMatches, readJson, topLevelText } from '../../input/json-records.js';
import type { Format } from '../format.js';

const LIST_KEYS = ['prefixes'];

/** Google Cloud's cloud.json, and Google's lists of the same layout, such as goog.json. */
export const gcp: Format<'provider'> = {
  name: 'gcp',
  kinds: ['provider'],

  recognises: (sample) =>
    jsonMatches(sample, (range) => 'ipv4Prefix' in range || 'ipv6Prefix' in range, LIST_KEYS),

  read(input, sink) {
    const { sample } = input;
    // The token is the time in milliseconds. `creationTime` is Pacific time, and does not say so.
    const token = topLevelText(sample, 'syncToken') ?? '';
    sink.describe({
      // Only the cloud's list names services. The others must not replace it, or each other.
      source: topLevelText(sample, 'service') === undefined ? undefined : 'gcp',
      time: /^\d{13}$/.test(token) ? Number(token) / 1000 : topLevelText(sample, 'creationTime'),
    });
    return readJson(
      input,
      (range) =>
        sink.provider.range({
          prefix: requiredText(range, 'ipv6Prefix' in range ? 'ipv6Prefix' : 'ipv4Prefix'),
          service: textOrEmpty(range, 'service'),
          region: textOrEmpty(range, 'scope'),
        }),
      LIST_KEYS,
    );
  },
};
