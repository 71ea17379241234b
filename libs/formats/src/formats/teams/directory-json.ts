import { jsonMatches, readJson } from '../../input/json-records.js';
import type { Format } from '../format.js';
import { DATA_V1, ENVELOPE_KEYS, GLOBAL_IRT, type Vocabulary } from './vocabularies.js';

const TOTAL = /"total"\s*:\s*"?(\d+)\D/;
const OVERLAP = 100;

/** The answers of FIRST's `/data/v1/teams`, and of Recon's. */
export const firstTeams = directoryJson('first-teams', DATA_V1);

/** The answers of a Global IRT directory. */
export const globalIrt = directoryJson('global-irt', GLOBAL_IRT);

/** Makes the format for a team directory's JSON, with or without its envelope. */
function directoryJson(name: string, vocabulary: Vocabulary): Format<'teams'> {
  return {
    name,
    kinds: ['teams'],
    recognises: (sample) =>
      jsonMatches(sample, (record) => vocabulary.fits(Object.keys(record)), ENVELOPE_KEYS),
    async read(input, sink) {
      let total: string | undefined;
      let recent = '';
      // The envelope's count may stand before its teams or after them.
      const onText = (text: string): void => {
        recent = recent.slice(-OVERLAP) + text;
        total ??= TOTAL.exec(recent)?.[1];
      };
      await readJson(input, (record) => sink.teams.team(vocabulary.teamOf(record)), ENVELOPE_KEYS, onText);
      sink.describe({ page: { teams: sink.teams.listed, total } });
    },
  };
}
