import { SqlMigration } from '#storage';

export class AddAttributionSources extends SqlMigration {
  readonly name = 'AddAttributionSources1797724802000';
  protected readonly sql = `
    -- The source of the import that last wrote the row. With no default, a replica of release 0.1.0 cannot write.
    ALTER TABLE companies ADD source text NOT NULL DEFAULT 'earlier';
    ALTER TABLE companies ALTER source DROP DEFAULT;
    ALTER TABLE sightings ADD source text NOT NULL DEFAULT 'earlier';
    ALTER TABLE sightings ALTER source DROP DEFAULT;
    ALTER TABLE release_cycles ADD source text NOT NULL DEFAULT 'earlier';
    ALTER TABLE release_cycles ALTER source DROP DEFAULT;

    -- By this, the changes that an undone import caused are told from the others.
    ALTER TABLE changes ADD recorded_at timestamptz NOT NULL DEFAULT '-infinity';
    ALTER TABLE changes ALTER recorded_at SET DEFAULT clock_timestamp();`;
}
