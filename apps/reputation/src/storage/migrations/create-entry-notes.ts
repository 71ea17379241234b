import { SqlMigration } from '#storage';

export class CreateEntryNotes extends SqlMigration {
  readonly name = 'CreateEntryNotes1797638403000';
  protected readonly sql = `
    -- Apart from the periods, so that a changed note is no delisting. Both ends are kept, since a snapshot
    -- that arrives late may part them into two periods.
    CREATE TABLE entry_note (
      first_seen       bigint NOT NULL,
      oldest_at        bigint NOT NULL,
      oldest_last_seen bigint NOT NULL,
      newest_at        bigint NOT NULL,
      newest_last_seen bigint NOT NULL,
      feed             text NOT NULL,
      prefix           cidr NOT NULL,
      oldest_reference text NOT NULL,
      newest_reference text NOT NULL,
      PRIMARY KEY (feed, prefix, first_seen)
    );`;
}
