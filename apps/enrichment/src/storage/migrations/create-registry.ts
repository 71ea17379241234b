import { SqlMigration } from '#storage';

export class CreateRegistry extends SqlMigration {
  readonly name = 'CreateRegistry1797638402000';
  protected readonly sql = `
    -- Every "at" is when a registry said so, in Unix seconds.
    CREATE TABLE as_allocation (
      source  text NOT NULL,
      at      bigint NOT NULL,
      numbers int8range NOT NULL,
      terms   text NOT NULL -- as in the periods of allocations
    );
    CREATE INDEX ON as_allocation USING gist (numbers);

    CREATE TABLE as_name (
      asn      bigint PRIMARY KEY,
      at       bigint NOT NULL,
      position bigint NOT NULL, -- of the journal entry that wrote it, so that replicas read only what is new
      name     text NOT NULL
    );
    CREATE INDEX ON as_name (position);

    CREATE TABLE registration (
      at                  bigint NOT NULL,
      registered_at       bigint,
      expires_at          bigint,
      resource            text COLLATE "C" NOT NULL,
      registry            text COLLATE "C" NOT NULL,
      name                text,
      name_key            text COLLATE "C", -- the name, normalised
      abuse_email         text,
      network_name        text,
      country             text,
      organisation_handle text COLLATE "C" NOT NULL,
      abuse_handle        text COLLATE "C" NOT NULL,
      first_address       inet,
      last_address        inet,
      span                inet GENERATED ALWAYS AS (inet_merge(first_address, last_address)) STORED,
      numbers             int8range,
      size                numeric, -- in addresses or AS numbers
      PRIMARY KEY (resource, registry)
    );
    CREATE INDEX ON registration USING spgist (span) WHERE span IS NOT NULL;
    CREATE INDEX ON registration USING gist (numbers) WHERE numbers IS NOT NULL;
    CREATE INDEX ON registration (name_key) WHERE name_key IS NOT NULL;
    CREATE INDEX ON registration (organisation_handle) WHERE name IS NULL;

    CREATE TABLE party (
      at           bigint NOT NULL,
      handle       text COLLATE "C" NOT NULL,
      registry     text COLLATE "C" NOT NULL,
      name         text,
      name_key     text COLLATE "C",
      abuse_email  text,
      abuse_handle text COLLATE "C" NOT NULL,
      PRIMARY KEY (handle, registry)
    );
    CREATE INDEX ON party (name_key);

    -- Kept by each merge, since counting millions of rows is too slow for a status.
    CREATE TABLE registry_total (
      kind     text NOT NULL, -- a table's name
      registry text NOT NULL,
      entries  bigint NOT NULL,
      at       bigint NOT NULL,
      PRIMARY KEY (kind, registry)
    );

    CREATE TABLE location_file (
      singleton boolean PRIMARY KEY DEFAULT true CHECK (singleton),
      digest    text NOT NULL
    );

    CREATE TABLE location_part (
      start   bigint PRIMARY KEY, -- the offset in the file
      content bytea NOT NULL
    );
    ALTER TABLE location_part ALTER content SET STORAGE EXTERNAL;`;
}
