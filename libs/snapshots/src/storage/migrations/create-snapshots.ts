import { SqlMigration } from '#storage';

export class CreateSnapshots extends SqlMigration {
  readonly name = 'CreateSnapshots1797638401000';
  protected readonly sql = `
    CREATE TABLE series (
      id       integer PRIMARY KEY GENERATED ALWAYS AS IDENTITY,
      kind     text NOT NULL,
      source   text COLLATE "C" NOT NULL,
      family   smallint NOT NULL CHECK (family IN (4, 6)),
      revision integer NOT NULL DEFAULT 0, -- grows whenever the periods change
      lengths  integer[] NOT NULL DEFAULT '{}', -- of every prefix that it has ever had
      UNIQUE (kind, source, family)
    );

    CREATE TABLE snapshot (
      series  integer NOT NULL REFERENCES series,
      at      bigint NOT NULL, -- Unix seconds
      entries integer NOT NULL,
      PRIMARY KEY (series, at)
    );

    -- An entry held on [since, until). Both are times of snapshots, and until is NULL while it is current.
    -- No foreign key: checking one for each row would take longer than the rest of a load.
    CREATE TABLE period (
      since  bigint NOT NULL,
      until  bigint CHECK (until > since),
      series integer NOT NULL,
      prefix cidr NOT NULL,
      value  text COLLATE "C" NOT NULL, -- a sorted set, joined by line breaks
      PRIMARY KEY (series, prefix, since)
    );`;
}
