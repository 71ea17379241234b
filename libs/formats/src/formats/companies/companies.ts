import { readYaml } from '../../input/yaml.js';
import type { Format } from '../format.js';

const YAML_KEY = /^["']?companies["']?\s*:(?:\s|$)/;
const JSON_KEY = /^\s*\{\s*"?companies"?\s*:/;

/** The company file. JSON is read as the YAML that it also is. */
export const companies: Format<'companies'> = {
  name: 'companies',
  kinds: ['companies'],

  recognises: ({ text, lines }) =>
    JSON_KEY.test(text) ||
    JSON_KEY.test(lines.slice(0, 2).join('')) ||
    lines.some((line) => YAML_KEY.test(line)),

  async read(input, sink) {
    await readYaml(input, (document) => sink.companies.document(document));
  },
};
