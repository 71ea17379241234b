import { Malformed } from '#net';
import { isObject, listIn, textIn } from '../../input/json.js';
import { headingIn, readJson, showsJson } from '../../input/json-records.js';
import type { Format } from '../format.js';

const LISTS = ['regions'];

/** Oracle Cloud's public_ip_ranges.json. Each of a range's tags is a service. */
export const oracle: Format<'provider'> = {
  name: 'oracle',
  gives: ['provider'],

  recognises: (sample) => showsJson(sample, (area) => 'region' in area && Array.isArray(area.cidrs), LISTS),

  read(input, sink) {
    sink.describe({ source: 'oracle', time: headingIn(input.sample, 'last_updated_timestamp') });
    const readRange = (range: unknown, region: string): void => {
      if (!isObject(range)) throw new Malformed(region, 'has a range that is not an object');
      const prefix = textIn(range, 'cidr');
      const tags = 'tags' in range ? listIn(range, 'tags') : [];
      for (const service of tags.length > 0 ? tags : ['']) sink.provider.range({ prefix, service, region });
    };
    return readJson(
      input,
      (area) => {
        const region = textIn(area, 'region');
        input.each([area.cidrs, area.ipv6_cidrs ?? []].flat(), (range) => readRange(range, region));
      },
      LISTS,
    );
  },
};
