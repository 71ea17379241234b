import { Malformed } from '#net';
import { isObject, requiredText, requiredTexts } from '../../input/json.js';
import { jsonMatches, readJson, topLevelText } from '../../input/json-records.js';
import type { Format } from '../format.js';

const LIST_KEYS = ['regions'];

/** Oracle Cloud's public_ip_ranges.json. Each of a range's tags is a service. */
export const oracle: Format<'provider'> = {
  name: 'oracle',
  kinds: ['provider'],

  recognises: (sample) =>
    jsonMatches(sample, (area) => 'region' in area && Array.isArray(area.cidrs), LIST_KEYS),

  read(input, sink) {
    sink.describe({ source: 'oracle', time: topLevelText(input.sample, 'last_updated_timestamp') });
    const readRange = (range: unknown, region: string): void => {
      if (!isObject(range)) throw new Malformed(region, 'has a range that is not an object');
      const prefix = requiredText(range, 'cidr');
      const tags = 'tags' in range ? requiredTexts(range, 'tags') : [];
      for (const service of tags.length > 0 ? tags : ['']) sink.provider.range({ prefix, service, region });
    };
    return readJson(
      input,
      (area) => {
        const region = requiredText(area, 'region');
        input.each([area.cidrs, area.ipv6_cidrs ?? []].flat(), (range) => readRange(range, region));
      },
      LIST_KEYS,
    );
  },
};
