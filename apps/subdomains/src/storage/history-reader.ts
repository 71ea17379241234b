import { Injectable } from '@nestjs/common';
import type { Scope } from '#contracts/tenancy/v1/tenancy';
import { CLASS_IN, keyOf, type NameKey, RR, wildcardKeyOf, withoutWildcard } from '#net';
import type { RequestContext } from '#runtime';
import { Reads } from '#storage';
import type { SeenBy } from '../observation.js';
import { NameHistory } from '../search/name-history.js';
import { asHex, packTime, unpackAddress, unpackHost, unpackTime } from './columns.js';
import { Shards } from './shards.js';
import { SourceRepository } from './source.repository.js';
import { scopeValues, VISIBLE } from './visibility.js';

/** The keys from `from` up to, but not including, `to`. */
export interface KeyRange {
  /** The name that they are all at or below. */
  readonly domain: NameKey;
  readonly from: string;
  readonly to: string;
}

type Row = [
  key: NameKey,
  firstSeen: string | null,
  lastSeen: string | null,
  sources: string,
  source: string,
  customer: string,
  tlp: string,
  address: string | null,
  alias: string | null,
  nxdomainAt: string | null,
  ...labels: string[],
];

const IN_RANGE = 'name_key >= $3 AND name_key < $4';
const SHARED_COLUMNS = 'name_key, first_seen, last_seen, sources, source, customer, tlp';

function answerOfType(types: string): string {
  return `CASE WHEN rrtype IN (${types}) AND rrclass = ${CLASS_IN} THEN ${asHex('answer')} END`;
}

function rowsWhere(condition: string, limit = '', label = ''): string {
  const tail = `WHERE ${condition} AND ${VISIBLE} ORDER BY name_key ${limit}`;
  return `(SELECT ${SHARED_COLUMNS}, ${answerOfType(`${RR.A}, ${RR.AAAA}`)}, ${answerOfType(`${RR.CNAME}`)}, NULL::int4${label}
           FROM subdomains.observations ${tail})
          UNION ALL
          (SELECT ${SHARED_COLUMNS}, NULL, NULL, nxdomain_at${label} FROM subdomains.names ${tail})
          ORDER BY name_key ${limit}`;
}

export const MAX_SMALL_RANGES = 16;
const SMALL_ROWS = 500;
/**
 * One statement for several ranges, given the shards of each. Each row ends with the index of its range. The subquery
 * hides the range's size from the planner, which would otherwise plan every call afresh, at several times its cost.
 */
function rowsOfRanges(shards: readonly string[]): string {
  const rowsOfRange = (inShards: string, index: number): string => {
    const inRange = `name_key >= $${3 + 2 * index} AND name_key < (SELECT $${4 + 2 * index}::text) ${inShards}`;
    return `(${rowsWhere(inRange, `LIMIT ${SMALL_ROWS}`, `, ${index}`)})`;
  };
  return shards.map(rowsOfRange).join(' UNION ALL ');
}

/** Those statements for a single server, indexed by the number of ranges. */
const SMALL_RANGES = Array.from({ length: MAX_SMALL_RANGES + 1 }, (_, count) =>
  rowsOfRanges(Array<string>(count).fill('')),
);

/** Reads what a scope may see of names, from both name tables at once. */
@Injectable()
export class HistoryReader {
  constructor(
    private readonly reads: Reads,
    private readonly shards: Shards,
    private readonly sources: SourceRepository,
  ) {}

  /**
   * The histories in a range, in key order. Each page is a query of its own, so a slow reader holds no
   * connection. A page has all of each name's rows, and a name's wildcard is on the same page as the name.
   */
  async *scan(
    range: KeyRange,
    pageRows: number,
    scope: Scope,
    context: RequestContext,
  ): AsyncGenerator<NameHistory[]> {
    const sql = rowsWhere(`${IN_RANGE} ${this.shards.ofSubtree(range.domain)}`, 'LIMIT $5');
    for (let { from } = range; ;) {
      const values = [...scopeValues(scope), from, range.to, pageRows];
      const rows = await this.reads.frequentRows<Row>(sql, values, context);
      const seenBy = await this.sourcesOf(rows, context);
      const lastRow = rows[pageRows - 1];
      if (!lastRow) {
        yield historiesOf(rows, seenBy);
        return;
      }

      const unfinished = withoutWildcard(lastRow[0]);
      const finished = rows.filter(([key]) => withoutWildcard(key) !== unfinished);
      if (finished.length > 0) {
        yield historiesOf(finished, seenBy);
        from = unfinished;
      } else {
        yield await this.read([unfinished, wildcardKeyOf(unfinished)], scope, context);
        from = justAfter(unfinished);
      }
    }
  }

  /** The histories in each of a few ranges, from one statement. A range with many rows gives undefined. */
  async readSmall(
    ranges: readonly KeyRange[],
    scope: Scope,
    context: RequestContext,
  ): Promise<(NameHistory[] | undefined)[]> {
    const values = [...scopeValues(scope), ...ranges.flatMap(({ from, to }) => [from, to])];
    const byRange = ranges.map((): Row[] => []);
    const sql = this.shards.areByZone
      ? rowsOfRanges(ranges.map(({ domain }) => this.shards.ofSubtree(domain)))
      : SMALL_RANGES[ranges.length]!;
    const all = await this.reads.frequentRows<Row>(sql, values, context);
    const seenBy = await this.sourcesOf(all, context);
    for (const row of all) byRange[Number(row.at(-1))]!.push(row);
    // A union promises no order, though it nearly always has it, which makes sorting cheap.
    return byRange.map((rows) =>
      rows.length < SMALL_ROWS ? historiesOf(rows.sort(byKey), seenBy) : undefined,
    );
  }

  async read(keys: readonly NameKey[], scope: Scope, context: RequestContext): Promise<NameHistory[]> {
    const sql = rowsWhere(`name_key = ANY($3) ${this.shards.ofKeys(keys)}`);
    const rows = await this.reads.frequentRows<Row>(sql, [...scopeValues(scope), keys], context);
    return historiesOf(rows, await this.sourcesOf(rows, context));
  }

  /** How many names in a range were first seen at or after a time. A wildcard counts as its name. */
  async count(range: KeyRange, since: number, scope: Scope, context: RequestContext): Promise<number> {
    const seen = (table: string): string =>
      `SELECT name_key, first_seen FROM subdomains.${table} WHERE ${IN_RANGE} ${this.shards.ofSubtree(range.domain)} AND ${VISIBLE}`;
    const [row] = await this.reads.rows<[string]>(
      `SELECT count(*) FROM (
         SELECT 1 FROM (${seen('observations')} UNION ALL ${seen('names')}) seen
         GROUP BY CASE WHEN name_key LIKE '%*.' THEN left(name_key, -2) ELSE name_key END
         HAVING min(first_seen) >= $5) names`,
      [...scopeValues(scope), range.from, range.to, packTime(since)],
      context,
    );
    return Number(row?.[0]);
  }

  private sourcesOf(rows: readonly Row[], context: RequestContext): Promise<ReadonlyMap<string, SeenBy>> {
    return this.sources.namesOf(
      rows.map((row) => row[4]),
      context,
    );
  }
}

/** The least string above a name and its wildcard, and below everything else under the name. */
export function justAfter(key: NameKey): string {
  // "+" is the character after "*".
  return `${key}+`;
}

function byKey([a]: Row, [b]: Row): number {
  return a < b ? -1 : Number(a > b);
}

function historiesOf(rows: readonly Row[], seenBy: ReadonlyMap<string, SeenBy>): NameHistory[] {
  const histories: NameHistory[] = [];
  let history: NameHistory | undefined;
  for (const [key, first, last, sources, source, customer, tlp, address, alias, nxdomainAt] of rows) {
    if (history?.key !== key) histories.push((history = new NameHistory(key)));
    if (nxdomainAt !== null) history.noteMissing(unpackTime(nxdomainAt));
    if (first === null || last === null) continue;
    const sighting = { firstSeen: unpackTime(first), lastSeen: unpackTime(last), sources: Number(sources) };
    history.noteOwner(customer, Number(tlp));
    history.noteSighting(sighting, seenBy.get(source)!);
    if (address !== null) history.noteAddress(unpackAddress(address), sighting);
    if (alias !== null) history.noteAlias(keyOf(unpackHost(alias)), sighting);
  }
  return histories;
}
