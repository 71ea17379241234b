import { SqlMigration } from '#storage';

export class AddTeamSources extends SqlMigration {
  readonly name = 'AddTeamSources1797724802000';
  protected readonly sql = `
    -- The source of the import that last changed the team. With no default, a replica of release 0.1.0 cannot write.
    ALTER TABLE teams ADD source text NOT NULL DEFAULT 'earlier';
    ALTER TABLE teams ALTER source DROP DEFAULT;`;
}
