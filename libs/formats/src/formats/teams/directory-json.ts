import { readJson, showsJson } from '../../input/json-records.js';
import type { Format } from '../format.js';
import { DATA_V1, ENVELOPED, GLOBAL_IRT, type Vocabulary } from './vocabularies.js';

const TOTAL = /"total"\s*:\s*"?(\d+)\D/;
const OVERLAP = 100;

/** The answers of FIRST's `/data/v1/teams`, and of Recon's. */
export const firstTeams = directoryJson('first-teams', DATA_V1);

/** The answers of a Global IRT directory. */
export const globalIrt = directoryJson('global-irt', GLOBAL_IRT);

/** A directory route's JSON, bare or in its envelope. */
export function directoryJson(name: string, vocabulary: Vocabulary): Format<'teams'> {
  return {
    name,
    gives: ['teams'],
    recognises: (sample) => showsJson(sample, (record) => vocabulary.fits(Object.keys(record)), ENVELOPED),
    async read(input, sink) {
      let total: string | undefined;
      let recent = '';
      // The envelope's count may stand before its teams or after them.
      const overhear = (text: string): void => {
        recent = recent.slice(-OVERLAP) + text;
        total ??= TOTAL.exec(recent)?.[1];
      };
      await readJson(input, (record) => sink.teams.team(vocabulary.teamOf(record)), ENVELOPED, overhear);
      sink.describe({ page: { teams: sink.teams.listed, total } });
    },
  };
}
