import { isObject, labelIn, listIn, objectIn, textIn } from '../../input/json.js';
import { headingIn, readJson, showsJson } from '../../input/json-records.js';
import type { Format } from '../format.js';

const LISTS = ['values'];

/** Azure's service tags, where a prefix repeats in each tag that covers it. */
export const azure: Format<'provider'> = {
  name: 'azure',
  gives: ['provider'],

  recognises: (sample) =>
    showsJson(sample, ({ properties }) => isObject(properties) && 'addressPrefixes' in properties, LISTS),

  read(input, sink) {
    // Each sovereign cloud has a file of its own, which must not replace the public cloud's.
    const cloud = (headingIn(input.sample, 'cloud') ?? 'Public').toLowerCase().replace(/^azure|cloud$/g, '');
    sink.describe({ source: cloud === 'public' || cloud === '' ? 'azure' : `azure-${cloud}` });
    return readJson(
      input,
      (tag) => {
        const properties = objectIn(tag, 'properties');
        const service = labelIn(properties, 'systemService') || textIn(tag, 'name').split('.')[0];
        const region = labelIn(properties, 'region');
        for (const prefix of listIn(properties, 'addressPrefixes'))
          sink.provider.range({ prefix, service, region });
      },
      LISTS,
    );
  },
};
