import { SqlMigration } from '#storage';

export class CreateDirectory extends SqlMigration {
  readonly name = 'CreateDirectory1797638401000';
  protected readonly sql = `
    -- json rather than jsonb, which would reorder the properties and refuse a NUL.
    CREATE TABLE teams (
      id         text PRIMARY KEY,
      properties json NOT NULL
    );

    CREATE TABLE directory (
      singleton   boolean PRIMARY KEY DEFAULT true CHECK (singleton),
      modified_at bigint NOT NULL -- Unix seconds
    );
    INSERT INTO directory (modified_at) VALUES (floor(extract(epoch FROM now())));`;
}
