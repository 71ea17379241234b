import { directoryJson } from './directory-json.js';
import { DATA_V1 } from './vocabularies.js';

/** The answers of FIRST's `/data/v1/teams`, and of Recon's. */
export const firstTeams = directoryJson('first-teams', DATA_V1);
