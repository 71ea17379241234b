import { SqlMigration } from '#storage';

export class AddRegistrySources extends SqlMigration {
  readonly name = 'AddRegistrySources1797724803000';
  protected readonly sql = `
    -- The source of the import that last wrote the row.
    ALTER TABLE as_name ADD source text NOT NULL DEFAULT 'earlier', ALTER position SET DEFAULT 0;
    ALTER TABLE registration ADD source text NOT NULL DEFAULT 'earlier';
    ALTER TABLE party ADD source text NOT NULL DEFAULT 'earlier';
    ALTER TABLE location_file ADD source text NOT NULL DEFAULT 'earlier';
    ALTER TABLE as_allocation ADD imported_from text NOT NULL DEFAULT 'earlier';

    -- The location databases that undoing an import may bring back.
    CREATE TABLE replaced_location_part (
      digest  text,
      start   bigint,
      content bytea NOT NULL,
      PRIMARY KEY (digest, start)
    );
    ALTER TABLE replaced_location_part ALTER content SET STORAGE EXTERNAL;`;
}
