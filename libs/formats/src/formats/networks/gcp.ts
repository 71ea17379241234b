import { labelIn, textIn } from '../../input/json.js';
import { headingIn, readJson, showsJson } from '../../input/json-records.js';
import type { Format } from '../format.js';

const LISTS = ['prefixes'];

/** Google Cloud's cloud.json, and Google's lists of the same layout, such as goog.json. */
export const gcp: Format<'provider'> = {
  name: 'gcp',
  gives: ['provider'],

  recognises: (sample) => showsJson(sample, (range) => 'ipv4Prefix' in range || 'ipv6Prefix' in range, LISTS),

  read(input, sink) {
    const { sample } = input;
    // The token is the time in milliseconds. `creationTime` is Pacific time, and does not say so.
    const token = headingIn(sample, 'syncToken') ?? '';
    sink.describe({
      // Only the cloud's list names services. The others must not replace it, or each other.
      source: headingIn(sample, 'service') === undefined ? undefined : 'gcp',
      time: /^\d{13}$/.test(token) ? Number(token) / 1000 : headingIn(sample, 'creationTime'),
    });
    return readJson(
      input,
      (range) =>
        sink.provider.range({
          prefix: textIn(range, 'ipv6Prefix' in range ? 'ipv6Prefix' : 'ipv4Prefix'),
          service: labelIn(range, 'service'),
          region: labelIn(range, 'scope'),
        }),
      LISTS,
    );
  },
};
