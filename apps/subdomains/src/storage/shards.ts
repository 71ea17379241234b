import { Injectable } from '@nestjs/common';
import type { NameKey } from '#net';
import type { RequestContext } from '#runtime';
import { type Connections, Database } from '#storage';
import { zoneOf, zoneOfSubtree } from './zone.js';

export const NAME_TABLES = ['observations', 'names', 'certificate_names'] as const;

const KEYS_PER_STEP = 5000;

/**
 * Conditions that send a statement to only some of the shards of a Citus cluster. On a single server they are empty,
 * because they would only mislead the planner, and rows from release 0.1.0 have no zone there.
 */
@Injectable()
export class Shards {
  constructor(private readonly database: Database) {}

  get areByZone(): boolean {
    return this.database.distributionColumn === 'zone';
  }

  ofKeys(keys: readonly NameKey[]): string {
    return this.areByZone && keys.length > 0 ? `AND zone IN (${[...new Set(keys.map(zoneOf))].join()})` : '';
  }

  /** For a name and all below it. */
  ofSubtree(key: NameKey | undefined): string {
    const zone = this.areByZone && key !== undefined ? zoneOfSubtree(key) : undefined;
    return zone === undefined ? '' : `AND zone = ${zone}`;
  }
}

/** Gives the rows of release 0.1.0 their zone, in short transactions. Yields progress. It can be run again. */
export async function* fillZones(database: Connections, context: RequestContext): AsyncGenerator<string> {
  for (const table of NAME_TABLES) {
    let names = 0;
    for (let from = ''; ;) {
      const rows = await database.rows<[NameKey]>(
        `SELECT DISTINCT name_key FROM subdomains.${table} WHERE name_key >= $1 AND zone = 0
         ORDER BY name_key LIMIT ${KEYS_PER_STEP}`,
        [from],
        context,
      );
      if (rows.length === 0) break;
      const keys = rows.flat();
      await database.rows(
        `UPDATE subdomains.${table} SET zone = given.zone FROM unnest($1::text[], $2::int2[]) given (key, zone)
         WHERE name_key = given.key AND name_key = ANY($1) AND ${table}.zone = 0`,
        [keys, keys.map(zoneOf)],
        context,
      );
      from = keys.at(-1)!;
      yield `${table}: ${(names += keys.length).toLocaleString('en')} names have their zone`;
    }
  }
}
