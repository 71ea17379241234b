import { SqlMigration } from '#storage';

export class AddSnapshotSources extends SqlMigration {
  readonly name = 'AddSnapshotSources1797724802000';
  protected readonly sql = `
    -- The source of the import that gave it. That is the name of its series unless the import said otherwise.
    ALTER TABLE snapshot ADD imported_from text NOT NULL DEFAULT 'earlier';
    ALTER TABLE snapshot ALTER imported_from DROP DEFAULT;`;
}
