// The SQL that every query of records shares: its filter, its aggregation, and the row that comes of them.
import type { Record as WireRecord } from '#contracts/subdomains/v1/records';
import type { Scope, Tlp } from '#contracts/tenancy/v1/tenancy';
import { nameOf, type NameKey, recordClasses, recordTypes } from '#net';
import type { RequestContext } from '#runtime';
import { kindsIn, type SeenBy } from '../observation.js';
import type { Filter } from '../records/filter.js';
import { asHex, packCode, packTime, unpackAnswer, unpackCode, unpackTime } from './columns.js';
import type { SourceRepository } from './source.repository.js';
import { scopeValues, VISIBLE } from './visibility.js';

export type RecordRow = [
  key: NameKey,
  rrtype: string,
  rrclass: string,
  answer: string,
  rest: string,
  customer: string,
  tlp: string,
  count: string,
  firstSeen: string,
  lastSeen: string,
  minTtl: string | null,
  maxTtl: string | null,
  sources: string,
  sourceIds: string,
];

/** Reads a `RecordRow` from the result of `grouped`. */
export const RECORD_COLUMNS = `name_key, rrtype, rrclass, ${asHex('answer')}, ${asHex('answer_rest')}, owner, strictest,
  count, first_seen, last_seen, min_ttl, max_ttl, sources, source_ids`;

// A caller is never told whose another customer's white record is.
const KNOWN_CUSTOMER = `(CASE WHEN $1::boolean OR customer = $2::text THEN customer ELSE '' END)`;

/** One statement's parameters, and the parts of it that depend on the filter. */
export class RecordSql {
  readonly values: unknown[];
  /** What tells apart the records of one name and answer: nothing, unless owners are kept separate. */
  readonly ownerKey: readonly string[];

  constructor(
    scope: Scope,
    private readonly filter: Filter,
  ) {
    this.values = scopeValues(scope);
    this.ownerKey = filter.separate ? [KNOWN_CUSTOMER, 'tlp'] : [];
  }

  bind(value: unknown, type: string): string {
    return `$${this.values.push(value)}::${type}`;
  }

  /** Filters rows and aggregates them into records. `key` must hold the columns that identify a record. */
  grouped(rows: string, condition: string, key: readonly string[]): string {
    const { since, until, separate } = this.filter;
    return `
      SELECT ${key.join(', ')}, ${separate ? KNOWN_CUSTOMER : `''::text`} AS owner, max(tlp) AS strictest,
             least(greatest(sum(count), 1), ${Number.MAX_SAFE_INTEGER}) AS count,
             min(first_seen) AS first_seen, max(last_seen) AS last_seen,
             min(nullif(min_ttl, -1)) AS min_ttl, max(nullif(max_ttl, -1)) AS max_ttl, bit_or(sources) AS sources,
             array_agg(source) AS source_ids
      FROM ${rows} WHERE ${[condition, ...this.conditions()].join(' AND ')}
      GROUP BY ${[...key, ...this.ownerKey].join(', ')}
      HAVING ${since > 0 ? `max(last_seen) >= ${this.bind(packTime(since), 'int4')}` : 'true'}
         AND ${until > 0 ? `min(first_seen) <= ${this.bind(packTime(until), 'int4')}` : 'true'}`;
  }

  private conditions(): string[] {
    const { types, classes, tlps, customers, excludeAnonymous } = this.filter;
    const oneOf = (column: string, values: readonly unknown[], type: string): string[] =>
      values.length > 0 ? [`${column} = ANY(${this.bind(values, `${type}[]`)})`] : [];
    return [
      VISIBLE,
      ...oneOf('rrtype', types.map(packCode), 'int2'),
      ...oneOf('rrclass', classes.map(packCode), 'int2'),
      ...oneOf('tlp', tlps, 'int2'),
      ...oneOf(KNOWN_CUSTOMER, customers.length > 0 ? ['', ...customers] : [], 'text'),
      ...(excludeAnonymous ? [`${KNOWN_CUSTOMER} <> ''`] : []),
    ];
  }
}

/** Turns rows into records, with the names of their sources. */
export async function recordsOf(
  rows: readonly (readonly [...RecordRow, ...unknown[]])[],
  sources: SourceRepository,
  context: RequestContext,
): Promise<WireRecord[]> {
  const seenBy = await sources.namesOf(
    rows.map((row) => row[13]),
    context,
  );
  return rows.map((row) => recordOf(row, seenBy.get(row[13])!));
}

function recordOf(row: readonly [...RecordRow, ...unknown[]], seenBy: SeenBy): WireRecord {
  const [
    key,
    rrtype,
    rrclass,
    answer,
    rest,
    customer,
    tlp,
    count,
    firstSeen,
    lastSeen,
    minTtl,
    maxTtl,
    sources,
  ] = row;
  return {
    owner: { customer, tlp: Number(tlp) as Tlp },
    seenBy: seenBy as string[],
    observation: {
      name: nameOf(key),
      type: recordTypes.mnemonic(unpackCode(rrtype)),
      rrclass: recordClasses.mnemonic(unpackCode(rrclass)),
      answer: unpackAnswer(answer, rest),
      count: Number(count),
      firstSeen: unpackTime(firstSeen),
      lastSeen: unpackTime(lastSeen),
      minTtl: minTtl === null ? undefined : Number(minTtl),
      maxTtl: maxTtl === null ? undefined : Number(maxTtl),
      sources: kindsIn(Number(sources)),
    },
  };
}

/** A record's rough size on the wire. */
export function bytesOf({ observation }: WireRecord): number {
  return 64 + (observation?.name.length ?? 0) + 3 * (observation?.answer.length ?? 0);
}
