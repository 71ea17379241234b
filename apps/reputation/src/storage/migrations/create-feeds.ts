import { SqlMigration } from '#storage';

export class CreateFeeds extends SqlMigration {
  readonly name = 'CreateFeeds1797638402000';
  protected readonly sql = `
    CREATE TABLE feed (
      name        text COLLATE "C" PRIMARY KEY,
      category    text NOT NULL,
      category_at bigint NOT NULL, -- the time of the snapshot that gave the category
      revision    integer NOT NULL DEFAULT 0
    );`;
}
