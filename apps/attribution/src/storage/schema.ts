import { CreateUndoLog } from '#provenance';
import type { Schema } from '#storage';
import { CompanyRow, RatingRow, ReleaseCycleRow, ScanVersionRow } from './entities.js';
import { AddAttributionSources } from './migrations/add-attribution-sources.js';
import { CreateAttribution } from './migrations/create-attribution.js';

/** The other tables are written in bulk and read as filtered lists, both in SQL, so they have no entities. */
export const schema: Schema = {
  name: 'attribution',
  entities: [CompanyRow, RatingRow, ReleaseCycleRow, ScanVersionRow],
  migrations: [CreateAttribution, CreateUndoLog, AddAttributionSources],
};
