import { isObject, requiredObject, requiredText, requiredTexts, textOrEmpty } from '../../input/json.js';
import { jsonMatches, readJson, topLevelText } from '../../input/json-records.js';
import type { Format } from '../format.js';

const LIST_KEYS = ['values'];

/** Azure's service tags, where a prefix repeats in each tag that covers it. */
export const azure: Format<'provider'> = {
  name: 'azure',
  kinds: ['provider'],

  recognises: (sample) =>
    jsonMatches(
      sample,
      ({ properties }) => isObject(properties) && 'addressPrefixes' in properties,
      LIST_KEYS,
    ),

  read(input, sink) {
    // Each sovereign cloud has a file of its own, which must not replace the public cloud's.
    const cloud = (topLevelText(input.sample, 'cloud') ?? 'Public')
      .toLowerCase()
      .replace(/^azure|cloud$/g, '');
    sink.describe({ source: cloud === 'public' || cloud === '' ? 'azure' : `azure-${cloud}` });
    return readJson(
      input,
      (tag) => {
        const properties = requiredObject(tag, 'properties');
        const service = textOrEmpty(properties, 'systemService') || requiredText(tag, 'name').split('.')[0];
        const region = textOrEmpty(properties, 'region');
        for (const prefix of requiredTexts(properties, 'addressPrefixes'))
          sink.provider.range({ prefix, service, region });
      },
      LIST_KEYS,
    );
  },
};
