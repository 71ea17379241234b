import { Injectable } from '@nestjs/common';
import type { PruneRequest, PruneResponse } from '#contracts/subdomains/v1/subdomains';
import { parseCustomer } from '#net';
import { Clock, cutoffFrom, parseField, type RequestContext } from '#runtime';
import { Database, Journal } from '#storage';
import { PUBLIC } from '#tenancy';
import type { JournalEntry } from '../merge/changes.js';
import { packTime } from './columns.js';

const BATCH_ROWS = 10_000;
// Above every character that a key can hold.
const END_OF_KEYS = '~';
const NOTHING_NEW: JournalEntry = { owner: PUBLIC, names: [], records: [], certified: [], negatives: [] };

/** When a row of each table was last seen, as a packed time. */
const LAST_SEEN = {
  observations: 'last_seen',
  names: 'greatest(last_seen, nxdomain_at)',
  // Only a certificate's first sighting is kept, so it counts as seen for as long as it is valid.
  certificate_names: `greatest(seen_at, not_after + (${packTime(0)}))`,
};

/** Removes old rows a range of names at a time, so that merges can take the write lock in between. */
@Injectable()
export class Pruner {
  constructor(
    private readonly database: Database,
    private readonly journal: Journal<JournalEntry>,
    private readonly clock: Clock,
  ) {}

  async *prune(request: PruneRequest, context: RequestContext): AsyncGenerator<PruneResponse> {
    const before = packTime(cutoffFrom(request.before, this.clock));
    const customer = request.customer && parseField('customer', parseCustomer, request.customer);
    for (const [table, lastSeen] of Object.entries(LAST_SEEN)) {
      const old = `FROM subdomains.${table}
        WHERE name_key >= $1 AND name_key < $2 AND ${lastSeen} < $3 AND ($4 = '' OR customer = $4)`;
      for await (const range of this.ranges(table, context)) {
        const values = [...range, before, customer];
        const [row] = await this.database.rows<[string]>(`SELECT count(*) ${old}`, values, context);
        const found = Number(row![0]);
        const count = request.dryRun || found === 0 ? found : await this.remove(old, values, context);
        yield { counts: { [table]: count } };
      }
    }
  }

  private async *ranges(table: string, context: RequestContext): AsyncGenerator<[from: string, to: string]> {
    for (let from = ''; from !== END_OF_KEYS;) {
      const [row] = await this.database.rows<[string]>(
        `SELECT name_key FROM subdomains.${table} WHERE name_key > $1 ORDER BY name_key OFFSET ${BATCH_ROWS} LIMIT 1`,
        [from],
        context,
      );
      const to = row?.[0] ?? END_OF_KEYS;
      yield [from, to];
      from = to;
    }
  }

  /** Its journal entry adds nothing, but moves the position that attribution follows. */
  private remove(old: string, values: readonly unknown[], context: RequestContext): Promise<number> {
    return this.journal.write(context, async (session) => ({
      entry: NOTHING_NEW,
      result: await session.run(`DELETE ${old}`, values),
    }));
  }
}
