import { Injectable } from '@nestjs/common';
import type { PruneRequest, PruneResponse } from '#contracts/subdomains/v1/subdomains';
import { parseCustomer } from '#net';
import { sumOfCounts } from '#provenance';
import { Clock, cutoffFrom, parseField, type RequestContext } from '#runtime';
import { Database, Journal } from '#storage';
import { type JournalEntry, NOTHING_NEW } from '../merge/changes.js';
import { packTime } from './columns.js';
import { MergeLedger } from './merge-ledger.js';
import { Shards } from './shards.js';
import { WriteLocks } from './write-locks.js';

const BATCH_ROWS = 10_000;
// Above every character that a key can hold.
const END_OF_KEYS = '~';

/** For each table: the columns that its sources' rows of one fact share, and when that fact was last seen. */
const TABLES = {
  observations: { identity: 'rrclass, rrtype, answer, answer_rest', lastSeen: 'max(last_seen)' },
  names: { identity: '', lastSeen: 'greatest(max(last_seen), max(nxdomain_at))' },
  // Only a certificate's first sighting is kept, so it counts as seen for as long as it is valid.
  certificate_names: {
    identity: 'digest',
    lastSeen: `greatest(min(seen_at), max(not_after) + (${packTime(0)}))`,
  },
};

/**
 * Removes what no source has seen since a time. What stays keeps the rows of all its sources, and so its first time and
 * its whole count. It works on a range of names at a time, so that merges can run in between.
 */
@Injectable()
export class Pruner {
  constructor(
    private readonly database: Database,
    private readonly journal: Journal<JournalEntry>,
    private readonly ledger: MergeLedger,
    private readonly locks: WriteLocks,
    private readonly shards: Shards,
    private readonly clock: Clock,
  ) {}

  async *prune(request: PruneRequest, context: RequestContext): AsyncGenerator<PruneResponse> {
    const before = cutoffFrom(request.before, this.clock);
    const customer = request.customer && parseField('customer', parseCustomer, request.customer);
    for (const [table, { identity, lastSeen }] of Object.entries(TABLES)) {
      // Citus can join a table to itself only on the column that it is distributed on.
      const columns = ['name_key, customer, tlp', identity, this.shards.areByZone && 'zone']
        .filter(Boolean)
        .join(', ');
      const inRange = `FROM subdomains.${table} WHERE name_key >= $1 AND name_key < $2 AND ($4 = '' OR customer = $4)`;
      const old = `SELECT ${columns} ${inRange} GROUP BY ${columns} HAVING ${lastSeen} < $3`;
      const count = `SELECT count(*) FROM (${old}) old`;
      for await (const range of this.ranges(table, context)) {
        const values = [...range, packTime(before), customer];
        let [row] = await this.database.rows<[string]>(count, values, context);
        if (!request.dryRun && row![0] !== '0') {
          await this.database.transaction(context, async (session) => {
            await this.locks.lockEverything(session);
            await session.run('SET LOCAL enable_nestloop = off');
            [row] = await session.rows<[string]>(count, values);
            await session.run(`DELETE ${inRange} AND (${columns}) IN (${old})`, values);
            await this.journal.append(session, NOTHING_NEW);
          });
        }
        yield { counts: { [table]: Number(row![0]) } };
      }
    }
    yield { counts: sumOfCounts(await this.ledger.prune(before, customer, request.dryRun, context)) };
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
}
