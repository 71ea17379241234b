import { SqlMigration } from '#storage';

/** It rewrites no table: the rows that exist take each new column's default, which PostgreSQL stores once. */
export class AddSources extends SqlMigration {
  readonly name = 'AddSources1797724802000';
  protected readonly sql = `
    CREATE TABLE sources (
      id         integer PRIMARY KEY GENERATED ALWAYS AS IDENTITY,
      digest     text NOT NULL UNIQUE, -- of the other columns, which together may be too long for an index
      name       text NOT NULL,
      tool_names text[] NOT NULL,
      shows_name boolean NOT NULL,
      is_import  boolean NOT NULL
    );
    INSERT INTO sources (digest, name, tool_names, shows_name, is_import) VALUES ('', 'earlier', '{}', true, false);

    -- A zone of 0 is not known yet. "recon migrate --citus" fills those in before it distributes the tables.
    ALTER TABLE observations
      ADD zone smallint NOT NULL DEFAULT 0,
      ADD source integer NOT NULL DEFAULT 1,
      -- The import batch that created the row.
      ADD first_batch integer NOT NULL DEFAULT 0;
    ALTER TABLE names ADD zone smallint NOT NULL DEFAULT 0, ADD source integer NOT NULL DEFAULT 1;
    ALTER TABLE certificate_names ADD zone smallint NOT NULL DEFAULT 0, ADD source integer NOT NULL DEFAULT 1;
    ALTER TABLE observations ALTER source DROP DEFAULT;
    ALTER TABLE names ALTER source DROP DEFAULT;
    ALTER TABLE certificate_names ALTER source DROP DEFAULT;

    ALTER TABLE names DROP CONSTRAINT names_pkey;
    ALTER TABLE names ADD CONSTRAINT names_pkey PRIMARY KEY (name_key, customer, tlp, source, zone);
    ALTER TABLE certificate_names DROP CONSTRAINT certificate_names_pkey;
    ALTER TABLE certificate_names
      ADD CONSTRAINT certificate_names_pkey PRIMARY KEY (name_key, digest, customer, tlp, source, zone);

    -- The batches of imported files, by which a later import's repeated lines are recognised.
    CREATE SEQUENCE batch_number AS integer;
    CREATE TABLE import_batches (
      file_offset  bigint NOT NULL,
      undo_until   bigint NOT NULL,
      merged_at    timestamptz NOT NULL DEFAULT now(),
      number       integer NOT NULL,
      first_line   integer NOT NULL, -- the first fingerprint
      lines        integer NOT NULL,
      tlp          smallint NOT NULL,
      customer     text NOT NULL,
      source       text NOT NULL,
      import_id    text NOT NULL,
      digest       bytea NOT NULL,
      checksum     text NOT NULL, -- of the fingerprints
      fingerprints bytea, -- NULL once the import can no longer be undone
      result       json NOT NULL, -- the reply, for a caller who did not get it
      PRIMARY KEY (import_id, digest)
    );
    CREATE INDEX ON import_batches (first_line, file_offset);
    ALTER TABLE import_batches ALTER fingerprints SET STORAGE EXTERNAL;

    ALTER TABLE stream_positions ADD advanced_at timestamptz NOT NULL DEFAULT now()`.split(';\n');
}
