import { readYaml } from '../../input/yaml.js';
import type { Format } from '../format.js';
import { DATA_V1, ENVELOPED, GLOBAL_IRT, vocabularyOf } from './vocabularies.js';

const KEY = /^(?:-\s+)?([a-z-]+)\s*:(?:\s|$)/;
const ENVELOPE_KEY = /^(?:status|status-code|version|access|total|last-modified|limit|offset|data)$/;

/** Either directory route's YAML. */
export const teamsYaml: Format<'teams'> = {
  name: 'teams-yaml',
  gives: ['teams'],
  recognises(sample) {
    const keys = new Set(sample.lines.flatMap((line) => KEY.exec(line)?.[1] ?? []));
    const own = [...keys].filter((key) => !ENVELOPE_KEY.test(key));
    return GLOBAL_IRT.fits(own) || DATA_V1.fits(own);
  },
  async read(input, sink) {
    const [envelope] = await readYaml(
      input,
      (record) => sink.teams.team(vocabularyOf(Object.keys(record)).teamOf(record)),
      ENVELOPED,
    );
    const total = typeof envelope?.total === 'string' ? envelope.total : undefined;
    sink.describe({ page: { teams: sink.teams.listed, total } });
  },
};
