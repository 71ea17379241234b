import { SqlMigration } from '#storage';

export class CreateUndoLog extends SqlMigration {
  readonly name = 'CreateUndoLog1797724801000';
  protected readonly sql = `
    -- The imports that have written to this store lately.
    CREATE TABLE undo_imports (
      id         text PRIMARY KEY,
      source     text NOT NULL,
      customer   text NOT NULL,
      undo_until bigint NOT NULL, -- Unix seconds
      state      text NOT NULL CHECK (state IN ('open', 'undoing', 'undone')),
      changed_at timestamptz NOT NULL DEFAULT now()
    );

    -- What each write did to one partition of one table. The entries of one write share their sequence number.
    CREATE SEQUENCE undo_sequence;
    CREATE TABLE undo_log (
      sequence   bigint NOT NULL,
      row_count  integer NOT NULL,
      table_name text COLLATE "C" NOT NULL,
      partition  text COLLATE "C" NOT NULL,
      import_id  text, -- NULL for a write that is replayed but never undone
      content    bytea NOT NULL, -- compressed JSON
      PRIMARY KEY (table_name, partition, sequence)
    );
    CREATE INDEX ON undo_log (import_id, sequence);
    ALTER TABLE undo_log ALTER content SET STORAGE EXTERNAL;`;
}
