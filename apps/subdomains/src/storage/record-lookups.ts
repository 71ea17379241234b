import { Injectable } from '@nestjs/common';
import type { LookupResult, Record as WireRecord } from '#contracts/subdomains/v1/records';
import { keyOf } from '#net';
import { Failure, type RequestContext } from '#runtime';
import { columnsOf, Reads } from '#storage';
import type { Selection } from '../records/filter.js';
import type { Term } from '../records/term.js';
import { packAnswer } from './columns.js';
import { RECORD_COLUMNS, type RecordRow, recordsOf, RecordSql } from './record-sql.js';
import { Shards } from './shards.js';
import { SourceRepository } from './source.repository.js';

const MAX_ROWS_IN_MESSAGE = 100_000;
const IDENTITY = ['name_key', 'rrtype', 'rrclass', 'answer', 'answer_rest'];

export interface Window {
  readonly offset: number;
  /** Infinity for no limit. */
  readonly limit: number;
}

type Row = [...RecordRow, place: string, total: string, rank: string];

/** Finds the records of exact names and answers, last seen first, with their totals. */
@Injectable()
export class RecordLookups {
  constructor(
    private readonly reads: Reads,
    private readonly shards: Shards,
    private readonly sources: SourceRepository,
  ) {}

  /** One statement for the whole batch. */
  async many(
    terms: readonly Term[],
    selection: Selection,
    window: Window,
    context: RequestContext,
  ): Promise<LookupResult[]> {
    if (terms.length === 0) return [];
    const [sql, values] = statementFor(terms, selection, window, this.shards);
    const rows = await this.reads.frequentRows<Row>(
      `${sql} LIMIT ${MAX_ROWS_IN_MESSAGE + 1}`,
      values,
      context,
    );
    if (rows.length > MAX_ROWS_IN_MESSAGE)
      throw new Failure('too_large', `the results have more than ${MAX_ROWS_IN_MESSAGE} records`);
    return resultsOf(rows, await recordsOf(rows, this.sources, context), terms.length, window);
  }

  /** One result of any size, in parts. There is at least one. */
  async *one(
    term: Term,
    selection: Selection,
    window: Window,
    context: RequestContext,
  ): AsyncGenerator<LookupResult> {
    let isEmpty = true;
    for await (const rows of this.reads.pages<Row>(
      ...statementFor([term], selection, window, this.shards),
      context,
    )) {
      isEmpty = false;
      yield* resultsOf(rows, await recordsOf(rows, this.sources, context), 1, window);
    }
    if (isEmpty) yield { total: 0, records: [] };
  }
}

function statementFor(
  terms: readonly Term[],
  { scope, filter }: Selection,
  { offset, limit }: Window,
  shards: Shards,
): [string, unknown[]] {
  const sql = new RecordSql(scope, filter);
  const keys = terms.map(({ name }) => (name === undefined ? null : keyOf(name)));
  const [places, owners, answers] = columnsOf(
    terms.flatMap((term, index) =>
      term.answers.map((answer) => [index + 1, keys[index] ?? null, packAnswer(answer).answer]),
    ),
  );
  // A record that matches on both sides is taken from the first alone.
  const matched = `(
    SELECT place, o.* FROM unnest(${sql.bind(keys, 'text[]')}) WITH ORDINALITY asked (key, place)
    JOIN subdomains.observations o ON o.name_key = asked.key ${shards.ofKeys(keys.filter((key) => key !== null))}
    UNION ALL
    SELECT place, o.*
    FROM unnest(${sql.bind(places, 'int8[]')}, ${sql.bind(owners, 'text[]')}, ${sql.bind(answers, 'bytea[]')}) asked (place, key, answer)
    JOIN subdomains.observations o ON o.answer = asked.answer AND o.name_key IS DISTINCT FROM asked.key) matched`;
  const records = sql.grouped(matched, 'true', ['place', ...IDENTITY]);
  const [skipped, last] = [offset, Math.min(offset + limit, Number.MAX_SAFE_INTEGER)].map((rank) =>
    sql.bind(rank, 'int8'),
  );
  // The first record always comes, to carry the total of a page that lies past the end.
  const text = `
    SELECT ${RECORD_COLUMNS}, place, total, rank FROM (
      SELECT *, count(*) OVER (PARTITION BY place) AS total,
             row_number() OVER (PARTITION BY place ORDER BY last_seen DESC, ${IDENTITY.join(', ')}, owner, strictest) AS rank
      FROM (${records}) records) ranked
    WHERE rank = 1 OR rank > ${skipped} AND rank <= ${last} ORDER BY place, rank`;
  return [text, sql.values];
}

function resultsOf(
  rows: readonly Row[],
  records: readonly WireRecord[],
  count: number,
  { offset }: Window,
): LookupResult[] {
  const results = Array.from({ length: count }, (): LookupResult => ({ total: 0, records: [] }));
  for (const [index, row] of rows.entries()) {
    const [place, total, rank] = row.slice(-3).map(Number) as [number, number, number];
    const result = results[place - 1]!;
    result.total = total;
    if (rank > offset) result.records.push(records[index]!);
  }
  return results;
}
