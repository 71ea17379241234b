import { CreateSnapshots } from '#snapshots';
import { CreateJournal, type Schema } from '#storage';
import { Feed } from './feed.entity.js';
import { CreateEntryNotes } from './migrations/create-entry-notes.js';
import { CreateFeeds } from './migrations/create-feeds.js';

export const schema: Schema = {
  name: 'reputation',
  entities: [Feed],
  migrations: [CreateJournal, CreateSnapshots, CreateFeeds, CreateEntryNotes],
};
