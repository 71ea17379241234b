import { CreateUndoLog } from '#provenance';
import { AddSnapshotSources, CreateSnapshots } from '#snapshots';
import { AddImportsToJournal, CreateJournal, type Schema } from '#storage';
import { Feed } from './feed.entity.js';
import { CreateEntryNotes } from './migrations/create-entry-notes.js';
import { CreateFeeds } from './migrations/create-feeds.js';

export const schema: Schema = {
  name: 'reputation',
  entities: [Feed],
  migrations: [
    CreateJournal,
    CreateSnapshots,
    CreateFeeds,
    CreateEntryNotes,
    AddImportsToJournal,
    CreateUndoLog,
    AddSnapshotSources,
  ],
};
