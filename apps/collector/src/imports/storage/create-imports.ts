import { SqlMigration } from '#storage';

export class CreateImports extends SqlMigration {
  readonly name = 'CreateImports1797724802000';
  protected readonly sql = `
    CREATE TABLE imports (
      id                   text PRIMARY KEY,
      number               bigint GENERATED ALWAYS AS IDENTITY UNIQUE,
      file                 text NOT NULL,
      format               text NOT NULL,
      source               text NOT NULL,
      feed                 text NOT NULL,
      key_id               text NOT NULL,
      customer             text NOT NULL,
      tlp                  smallint NOT NULL,
      state                text NOT NULL,
      started_at_ms        bigint NOT NULL,
      finished_at          bigint NOT NULL,
      undo_until           bigint NOT NULL,
      undo_requested_at_ms bigint NOT NULL,
      alive_at             bigint NOT NULL,
      accepted             bigint NOT NULL,
      skipped              bigint NOT NULL,
      added                bigint NOT NULL,
      retired              bigint NOT NULL,
      error                text NOT NULL,
      replaces             text NOT NULL,
      observations         bigint NOT NULL,
      sketch               integer[] NOT NULL
    );
    CREATE INDEX imports_by_state ON imports (state);
    CREATE INDEX imports_by_source ON imports (source, number);`;
}
