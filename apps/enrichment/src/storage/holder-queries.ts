import type { Holder } from '#contracts/enrichment/v1/enrichment';
import type { Prefix } from '#net';
import type { RequestContext } from '#runtime';
import type { Database } from '#storage';

type HolderRow = [
  name: string,
  abuseEmail: string,
  networkName: string,
  resource: string,
  country: string,
  registry: string,
];

const NARROWEST_FIRST = 'ORDER BY size, at DESC, registry, resource';

/** The registrations that cover any of the prefixes, narrowest first, each with the indexes of those it covers. */
export async function findNetworkHolders(
  database: Database,
  prefixes: readonly Prefix[],
  context: RequestContext,
): Promise<{ holder: Holder; indexes: number[] }[]> {
  const { schema } = database;
  // OFFSET 0 keeps this to one probe of the index for each prefix, whatever the statistics say during an import.
  const sql = `
    SELECT indexes, ${holderColumns(schema)} FROM (
      SELECT place, json_agg(number - 1) AS indexes
      FROM unnest($1::inet[]) WITH ORDINALITY AS asked (prefix, number), LATERAL (
        SELECT ctid AS place FROM ${schema}.registration
        WHERE span >>= prefix AND first_address <= set_masklen(prefix, -1)
          AND last_address >= set_masklen(broadcast(prefix), -1) OFFSET 0) AS holding
      GROUP BY place
    ) AS hit, LATERAL (SELECT * FROM ${schema}.registration WHERE ctid = place OFFSET 0) AS found
    ${NARROWEST_FIRST}`;
  const rows = await database.transaction(
    context,
    async (session) => {
      await session.run(
        'SET LOCAL jit = off; SET LOCAL enable_seqscan = off; SET LOCAL enable_bitmapscan = off',
      );
      return session.rows<[string, ...HolderRow]>(sql, [prefixes.map(({ text }) => text)]);
    },
    'READ ONLY',
  );
  return rows.map(([indexes, ...row]) => ({
    holder: holderFrom(row),
    indexes: JSON.parse(indexes) as number[],
  }));
}

export async function findAsHolder(
  database: Database,
  asn: number,
  context: RequestContext,
): Promise<Holder | undefined> {
  const { schema } = database;
  const [row] = await database.rows<HolderRow>(
    `SELECT ${holderColumns(schema)} FROM ${schema}.registration AS found
     WHERE numbers @> $1::bigint ${NARROWEST_FIRST} LIMIT 1`,
    [asn],
    context,
  );
  return row && holderFrom(row);
}

/** Finds the registration of the longest of these domains that has one. */
export async function findDomainHolder(
  database: Database,
  domains: readonly string[],
  context: RequestContext,
): Promise<Holder | undefined> {
  const { schema } = database;
  const [row] = await database.rows<HolderRow>(
    `SELECT ${holderColumns(schema)} FROM ${schema}.registration AS found
     WHERE resource = ANY($1) ORDER BY length(resource) DESC, at DESC LIMIT 1`,
    [domains],
    context,
  );
  return row && holderFrom(row);
}

/** The registrations whose holder, named in them or by handle, has one of these normalised names. */
export async function* findHoldersNamed(
  database: Database,
  keys: readonly string[],
  context: RequestContext,
): AsyncGenerator<Holder[]> {
  const { schema } = database;
  const sql = `
    SELECT ${holderColumns(schema)} FROM (
      SELECT * FROM ${schema}.registration WHERE name_key = ANY($1)
      UNION ALL
      SELECT * FROM ${schema}.registration WHERE name IS NULL
        AND (organisation_handle, registry) IN (SELECT handle, registry FROM ${schema}.party WHERE name_key = ANY($1))
    ) AS found ORDER BY resource, registry`;
  for await (const rows of database.pages<HolderRow>(sql, [keys], context)) yield rows.map(holderFrom);
}

/** The columns of a `HolderRow`, for the registration aliased `found`. What it lacks is taken from its parties. */
function holderColumns(schema: string): string {
  const ofParty = (column: string, handle: string): string =>
    `(SELECT ${column} FROM ${schema}.party WHERE (handle, registry) = (${handle}, found.registry))`;
  return `
    coalesce(name, ${ofParty('name', 'found.organisation_handle')}, ''),
    coalesce(
      abuse_email,
      ${ofParty('abuse_email', 'found.abuse_handle')},
      ${ofParty('abuse_email', 'found.organisation_handle')},
      ${ofParty('abuse_email', ofParty('abuse_handle', 'found.organisation_handle'))},
      ''),
    coalesce(network_name, ''), resource, coalesce(country, ''), registry`;
}

function holderFrom([name, abuseEmail, networkName, resource, country, registry]: HolderRow): Holder {
  return { name, abuseEmail, networkName, resource, country, registry };
}
