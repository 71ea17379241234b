import { Injectable } from '@nestjs/common';
import type { GetStatusResponse } from '#contracts/status/v1/status';
import { Failure, type RequestContext } from '#runtime';
import { Database, Journal } from '#storage';

// Counting takes about a second for each million rows.
const MOST_ROWS_TO_COUNT = 3_000_000;
const MOST_ROWS_TO_COUNT_QUICKLY = 50_000;

type Counts = Record<'observations' | 'names', number>;

/** Says how much the store holds. */
@Injectable()
export class StoreCounts {
  constructor(
    private readonly database: Database,
    private readonly journal: Journal<unknown>,
  ) {}

  /** Cheap enough for every scrape, since it estimates much sooner. */
  quickStatus(context: RequestContext): Promise<GetStatusResponse> {
    return this.status(context, MOST_ROWS_TO_COUNT_QUICKLY);
  }

  async status(context: RequestContext, mostRows: number = MOST_ROWS_TO_COUNT): Promise<GetStatusResponse> {
    const estimate = await this.estimate(context);
    const estimated = estimate.observations + estimate.names > mostRows;
    const counts = estimated ? estimate : await this.count(context);
    const { writtenAt } = await this.journal.head(context);
    const sources = writtenAt === 0 ? [] : [{ name: 'dns', entries: counts.observations, asOf: writtenAt }];
    return { counts, estimated, sources };
  }

  private async count(context: RequestContext): Promise<Counts> {
    const [row] = await this.database.rows<[string, string]>(
      `SELECT * FROM (SELECT count(*) FROM (SELECT DISTINCT name_key, rrclass, rrtype, answer, answer_rest, customer, tlp
                                            FROM subdomains.observations) records) observations,
                     (SELECT count(*) FROM (SELECT name_key FROM subdomains.observations
                                            UNION SELECT name_key FROM subdomains.names WHERE sources <> 0) keys) names`,
      [],
      context,
    );
    return { observations: Number(row?.[0]), names: Number(row?.[1]) };
  }

  private estimate(context: RequestContext): Promise<Counts> {
    return this.database.transaction(context, async (session) => {
      const sharded = this.database.distributionColumn !== undefined;
      // Shards share no name, so their figures add up.
      const total = (figure: (table: string) => string, table: string): string =>
        sharded
          ? `SELECT sum(CASE WHEN success THEN result::float8 ELSE 'NaN' END) FROM run_command_on_shards('${table}', $$${figure('%L')}$$)`
          : figure(`'${table}'`);
      const [row] = await session.rows<[string, string]>(
        `SELECT (${total(rowsIn, 'subdomains.observations')}),
                (${total(keysIn, 'subdomains.observations')}) + (${total(rowsIn, 'subdomains.names')})`,
      );
      const [observations = NaN, names = NaN] = row!.map((figure) => Math.round(Number(figure)));
      if (Number.isNaN(observations + names))
        throw new Failure('unavailable', 'the database is unavailable: a Citus worker does not answer');
      return { observations, names };
    });
  }
}

function rowsIn(table: string): string {
  // reltuples is -1 until a table has been analysed.
  return `SELECT greatest(reltuples, 0) FROM pg_class WHERE oid = ${table}::regclass`;
}

function keysIn(table: string): string {
  // A negative n_distinct is a fraction of the rows.
  return `SELECT CASE WHEN n_distinct < 0 THEN -n_distinct * greatest(reltuples, 0) ELSE coalesce(n_distinct, 0) END
          FROM pg_class LEFT JOIN pg_stats ON (schemaname, tablename, attname) = ('subdomains', relname, 'name_key')
          WHERE oid = ${table}::regclass`;
}
