import { CreateUndoLog } from '#provenance';
import { AddSnapshotSources, CreateSnapshots } from '#snapshots';
import { AddImportsToJournal, CreateJournal, type Schema } from '#storage';
import { LocationFileRow, RegistryTotalRow } from './entities.js';
import { AddRegistrySources } from './migrations/add-registry-sources.js';
import { CreateRegistry } from './migrations/create-registry.js';

export const schema: Schema = {
  name: 'enrichment',
  entities: [RegistryTotalRow, LocationFileRow],
  migrations: [
    CreateJournal,
    CreateSnapshots,
    CreateRegistry,
    AddImportsToJournal,
    CreateUndoLog,
    AddSnapshotSources,
    AddRegistrySources,
  ],
};
