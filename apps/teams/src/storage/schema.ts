import { CreateUndoLog } from '#provenance';
import type { Schema } from '#storage';
import { AddTeamSources } from './migrations/add-team-sources.js';
import { CreateDirectory } from './migrations/create-directory.js';
import { TeamRow } from './team.entity.js';

export const schema: Schema = {
  name: 'teams',
  entities: [TeamRow],
  migrations: [CreateDirectory, CreateUndoLog, AddTeamSources],
};
