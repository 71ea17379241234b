import { parsePrefix, type Prefix } from '#net';
import type { RequestContext } from '#runtime';
import type { Database } from '#storage';
import { PeriodColumnsBuilder, type Series, SeriesTable } from '../series-table.js';

/** Selects the periods that a query needs, so that a whole table is not read. */
export type PeriodFilter =
  | { readonly covering: readonly Prefix[] }
  | { readonly overlapping: Prefix }
  /** Every entry of the prefixes that have the value in some source. */
  | { readonly withValue: string };

type Row = [series: string, prefix: string, value: string, since: string, until: string | null];

const COLUMNS = 'series, prefix, value, since, until';
const IN_EFFECT = 'series = ANY ($1) AND since <= $2 AND (until IS NULL OR until > $2)';

/** Reads the entries that some series had at a time. It is one statement, so it never sees half of a snapshot. */
export async function readPast(
  database: Database,
  series: readonly Series[],
  at: number,
  filter: PeriodFilter,
  context: RequestContext,
): Promise<SeriesTable[]> {
  const builders = new Map(series.map(({ id }) => [id, new PeriodColumnsBuilder()]));
  const [sql, subject] = queryFor(database.schema, filter);
  await database.transaction(
    context,
    async (session) => {
      // The planner overestimates these index lookups, and JIT compilation would take longer than running them.
      await session.run('SET LOCAL jit = off');
      const values = [[...builders.keys()], at, subject];
      for await (const page of session.pages<Row>(`${sql} ORDER BY series, prefix`, values)) {
        for (const [id, prefix, value, since, until] of page) {
          builders
            .get(Number(id))!
            .add(parsePrefix(prefix), value, Number(since), until === null ? undefined : Number(until));
        }
      }
    },
    'READ ONLY',
  );
  return series.map((one) => new SeriesTable(one, builders.get(one.id)!.build()));
}

function queryFor(schema: string, filter: PeriodFilter): [sql: string, subject: string | string[]] {
  if ('covering' in filter) return [covering(schema, '$3::cidr[]'), filter.covering.map(({ text }) => text)];
  if ('overlapping' in filter) {
    const inside = `SELECT ${COLUMNS} FROM ${schema}.period
      WHERE ${IN_EFFECT} AND prefix > $3::cidr AND prefix <= set_masklen(broadcast($3::cidr), -1)`;
    return [`${covering(schema, 'ARRAY[$3::cidr]')} UNION ALL ${inside}`, filter.overlapping.text];
  }
  const having = `ARRAY(SELECT DISTINCT prefix FROM ${schema}.period
    WHERE ${IN_EFFECT} AND strpos(value, $3) > 0 AND $3 = ANY (string_to_array(value, E'\\n')))`;
  const candidates = `SELECT * FROM unnest($1::integer[]) AS id, unnest(${having}) AS wanted`;
  return [periodsOfCandidates(schema, candidates), filter.withValue];
}

/** Finds covering prefixes by trying each length that a series has used. An index for containment would slow loads. */
function covering(schema: string, prefixes: string): string {
  return periodsOfCandidates(
    schema,
    `SELECT DISTINCT id, set_masklen(asked, length) AS wanted
     FROM ${schema}.series, unnest(lengths) AS length, unnest(${prefixes}) AS asked
     WHERE id = ANY ($1) AND family(asked) = series.family AND length <= masklen(asked)`,
  );
}

/** Looks each candidate up in the primary key. A plain join can take quadratic time on a freshly loaded table. */
function periodsOfCandidates(schema: string, candidates: string): string {
  return `
    SELECT ${COLUMNS} FROM (${candidates}) AS candidate, LATERAL (
      SELECT * FROM ${schema}.period WHERE series = id AND prefix = wanted AND since <= $2 ORDER BY since DESC LIMIT 1
    ) AS latest
    WHERE until IS NULL OR until > $2`;
}
