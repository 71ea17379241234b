import { readYaml } from '../../input/yaml.js';
import type { Format } from '../format.js';
import { DATA_V1, ENVELOPE_KEYS, GLOBAL_IRT, vocabularyOf } from './vocabularies.js';

const KEY = /^(?:-\s+)?([a-z-]+)\s*:(?:\s|$)/;
const ENVELOPE_KEY = /^(?:status|status-code|version|access|total|last-modified|limit|offset|data)$/;

/** The YAML of a team directory, with the property names of Global IRT or of FIRST's /data/v1. */
export const teamsYaml: Format<'teams'> = {
  name: 'teams-yaml',
  kinds: ['teams'],
  recognises(sample) {
    const keys = new Set(sample.lines.flatMap((line) => KEY.exec(line)?.[1] ?? []));
    const own = [...keys].filter((key) => !ENVELOPE_KEY.test(key));
    return GLOBAL_IRT.fits(own) || DATA_V1.fits(own);
  },
  async read(input, sink) {
    const [envelope] = await readYaml(
      input,
      (record) => sink.teams.team(vocabularyOf(Object.keys(record)).teamOf(record)),
      ENVELOPE_KEYS,
    );
    const total = typeof envelope?.total === 'string' ? envelope.total : undefined;
    sink.describe({ page: { teams: sink.teams.listed, total } });
  },
};
