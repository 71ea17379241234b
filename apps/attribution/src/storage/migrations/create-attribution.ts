import { SqlMigration } from '#storage';

export class CreateAttribution extends SqlMigration {
  readonly name = 'CreateAttribution1797638401000';
  protected readonly sql = `
    CREATE TABLE companies (
      guid            uuid PRIMARY KEY,
      parent          uuid REFERENCES companies ON DELETE CASCADE DEFERRABLE INITIALLY DEFERRED,
      place           bigint GENERATED ALWAYS AS IDENTITY,
      customer        text NOT NULL,
      name            text NOT NULL,
      industry        text NOT NULL,
      seeds           jsonb NOT NULL,
      added_date      date NOT NULL,
      -- The rest is worked out. A root's version says from what, and is NULL once its tree has been edited.
      version         text,
      rating          integer,
      rating_date     date,
      network_size_v4 bigint NOT NULL DEFAULT 0,
      countries       jsonb NOT NULL DEFAULT '{}'
    );
    CREATE INDEX ON companies (parent);

    CREATE TABLE ratings (
      company uuid REFERENCES companies ON DELETE CASCADE,
      date    date,
      rating  integer NOT NULL,
      PRIMARY KEY (company, date)
    );

    CREATE TABLE attributions (
      company    uuid REFERENCES companies ON DELETE CASCADE,
      value      text COLLATE "C",
      source     text,
      prefix     cidr, -- NULL for a domain
      end_date   date,
      expired_on date, -- set by an admin
      withdrawn  boolean NOT NULL,
      claim      jsonb NOT NULL,
      PRIMARY KEY (company, value, source)
    );
    CREATE INDEX ON attributions USING spgist (prefix);
    CREATE INDEX ON attributions (value);

    CREATE TABLE changes (
      place             bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY,
      company           uuid NOT NULL REFERENCES companies ON DELETE CASCADE,
      date              date NOT NULL,
      type              text NOT NULL,
      previous_end_date text NOT NULL,
      claim             jsonb NOT NULL
    );
    CREATE INDEX ON changes (company, place);

    -- A company has rows for its subsidiaries' assets and findings too, so that a page is one index range.
    -- Neither table has a foreign key: checking one for each row would double the time of a refresh.
    CREATE TABLE assets (
      company      uuid,
      asset        text COLLATE "C",
      origin       uuid NOT NULL,
      digest       text NOT NULL, -- of the rest, so that a refresh writes only what changed
      is_ip        boolean NOT NULL,
      addresses    text[] NOT NULL,
      country_code text NOT NULL,
      host_guid    text,
      host_name    text,
      latitude     float8,
      longitude    float8,
      importance   float8 NOT NULL,
      category     text NOT NULL,
      services     text[] NOT NULL,
      products     jsonb NOT NULL,
      findings     jsonb NOT NULL,
      total        integer NOT NULL,
      tags         text[] NOT NULL,
      PRIMARY KEY (company, asset)
    );
    CREATE INDEX ON assets (company, importance DESC NULLS LAST, asset);

    CREATE TABLE findings (
      company uuid,
      id      text,
      place   bigint GENERATED ALWAYS AS IDENTITY,
      asset   text COLLATE "C" NOT NULL,
      finding jsonb NOT NULL,
      PRIMARY KEY (company, id)
    );
    CREATE INDEX ON findings (company, place);

    CREATE TABLE annotations (
      origin     uuid REFERENCES companies ON DELETE CASCADE,
      asset      text COLLATE "C",
      own_tags   text[] NOT NULL,
      override   text,
      PRIMARY KEY (origin, asset)
    );

    -- Ports and scanners' results. The customer is empty for a public scan, and '*' for one that no company may use.
    CREATE TABLE sightings (
      identity   text PRIMARY KEY,
      customer   text NOT NULL,
      kind       text NOT NULL,
      host_key   text COLLATE "C",
      address    inet,
      first_seen bigint NOT NULL,
      last_seen  bigint NOT NULL,
      content    jsonb NOT NULL
    );
    CREATE INDEX ON sightings (host_key);
    CREATE INDEX ON sightings USING spgist (address);

    CREATE TABLE release_cycles (
      product     text,
      cycle       text,
      end_of_life text NOT NULL,
      ended       boolean NOT NULL,
      PRIMARY KEY (product, cycle)
    );

    CREATE TABLE scan_version (
      singleton boolean PRIMARY KEY DEFAULT true CHECK (singleton),
      version   bigint NOT NULL
    );
    INSERT INTO scan_version (version) VALUES (0);`;
}
