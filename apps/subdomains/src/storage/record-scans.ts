import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import type { Record as WireRecord } from '#contracts/subdomains/v1/records';
import { keyOf, lastOf, subtreeEnd } from '#net';
import { invalidField, type RequestContext } from '#runtime';
import { columnsOf, Reads } from '#storage';
import type { Selection } from '../records/filter.js';
import type { Extent } from '../records/term.js';
import { packAddress, packHost } from './columns.js';
import { RECORD_COLUMNS, type RecordRow, recordsOf, RecordSql } from './record-sql.js';
import { Shards } from './shards.js';
import { SourceRepository } from './source.repository.js';

const OBSERVATIONS = 'subdomains.observations';
// The numbers before a host always fit, and long text is already told apart by its digest.
const REST_BYTES = 20;

const key = z.string().regex(/^[\w.*/-]*$/);
const code = z
  .string()
  .refine((text) => /^-?\d{1,5}$/.test(text) && Number(text) === (Number(text) << 16) >> 16);
const bytes = z.string().regex(/^\\x(?:[0-9a-f]{2})*$/);
const cursorSchema = z.tuple([key, code, code, bytes, bytes, key, code]);

/** The sort key of the last record returned, which is the start of its row. */
export type Position = z.output<typeof cursorSchema>;

export function cursorAt(position: Position): string {
  return Buffer.from(position.join(' ')).toString('base64url');
}

export function positionIn(cursor: string): Position | undefined {
  if (cursor === '') return undefined;
  const { data } = cursorSchema.safeParse(Buffer.from(cursor, 'base64url').toString().split(' '));
  if (data) return data;
  throw invalidField('cursor', 'is not one that a scan returned');
}

/** Reads records in the order of an index, so that a page costs the same wherever it lies. */
@Injectable()
export class RecordScans {
  constructor(
    private readonly reads: Reads,
    private readonly shards: Shards,
    private readonly sources: SourceRepository,
  ) {}

  async page(
    extent: Extent,
    { scope, filter }: Selection,
    after: Position | undefined,
    limit: number,
    context: RequestContext,
  ): Promise<{ record: WireRecord; position: Position }[]> {
    const sql = new RecordSql(scope, filter);
    const identity = identityFor(extent);
    const order = [...identity, ...(filter.separate ? ['owner', 'strictest'] : [])];
    const [from, inExtent] = within(extent, sql, this.shards);
    const conditions = [inExtent, ...(after ? [beyond(after, identity, sql)] : [])];
    const rows = await this.reads.rows<RecordRow>(
      `SELECT ${RECORD_COLUMNS} FROM (
         ${sql.grouped(from, conditions.join(' AND '), identity)}
         ORDER BY ${order.join(', ')} LIMIT ${sql.bind(limit, 'int4')}) records
       ORDER BY ${order.map((column) => `records.${column}`).join(', ')}`,
      sql.values,
      context,
    );
    const records = await recordsOf(rows, this.sources, context);
    return rows.map((row, index) => {
      const [name, rrtype, rrclass, answer, rest, customer, tlp] = row;
      return {
        record: records[index]!,
        position: [name, rrtype, rrclass, answer, rest.slice(0, 2 + 2 * REST_BYTES), customer, tlp],
      };
    });
  }

  /** Undefined where there are more than `most`. */
  async count(
    extent: Extent,
    { scope, filter }: Selection,
    most: number,
    context: RequestContext,
  ): Promise<number | undefined> {
    const sql = new RecordSql(scope, filter);
    const records = sql.grouped(...within(extent, sql, this.shards), identityFor(extent));
    const [row] = await this.reads.rows<[string]>(
      `SELECT count(*) FROM (${records} LIMIT ${most + 1}) records`,
      sql.values,
      context,
    );
    return Number(row?.[0]) <= most ? Number(row?.[0]) : undefined;
  }
}

/** The columns that identify a record, led by the one whose index serves the extent. */
function identityFor({ kind }: Extent): string[] {
  return kind === 'prefixes'
    ? ['answer', 'name_key', 'rrtype', 'rrclass', 'answer_rest']
    : ['name_key', 'rrtype', 'rrclass', 'answer', 'answer_rest'];
}

/** The rows of an extent, as a FROM list and a condition. */
function within(extent: Extent, sql: RecordSql, shards: Shards): [rows: string, condition: string] {
  const where = (condition: string): [string, string] => [OBSERVATIONS, condition];
  switch (extent.kind) {
    case 'everything':
      return where('true');
    case 'name':
      return where(
        `(name_key = ${sql.bind(keyOf(extent.name), 'text')} OR answer = ${sql.bind(packHost(extent.name), 'bytea')})`,
      );
    case 'below':
      return where(
        `name_key > ${sql.bind(extent.key, 'text')} AND name_key < ${sql.bind(subtreeEnd(extent.key), 'text')} ${shards.ofSubtree(extent.key)}`,
      );
    case 'prefixes': {
      const [firsts = [], lasts = []] = columnsOf(
        extent.prefixes.map((prefix) =>
          [prefix.first, lastOf(prefix)].map((bits) => packAddress({ family: prefix.family, bits })),
        ),
      );
      if (firsts.length === 1)
        return where(`answer BETWEEN ${sql.bind(firsts[0], 'bytea')} AND ${sql.bind(lasts[0], 'bytea')}`);
      const ranges = `unnest(${sql.bind(firsts, 'bytea[]')}, ${sql.bind(lasts, 'bytea[]')}) ranges (low, high)`;
      return [`${OBSERVATIONS}, ${ranges}`, 'answer BETWEEN low AND high'];
    }
  }
}

function beyond(
  [name, rrtype, rrclass, answer, rest, customer, tlp]: Position,
  identity: readonly string[],
  sql: RecordSql,
): string {
  const bound: Record<string, string> = {
    name_key: sql.bind(name, 'text'),
    rrtype: sql.bind(rrtype, 'int2'),
    rrclass: sql.bind(rrclass, 'int2'),
    answer: sql.bind(answer, 'bytea'),
    answer_rest: sql.bind(rest, 'bytea'),
  };
  const columns = identity.map((column) =>
    column === 'answer_rest' ? `substr(${column}, 1, ${REST_BYTES})` : column,
  );
  const owner = sql.ownerKey.length > 0 ? [sql.bind(customer, 'text'), sql.bind(tlp, 'int2')] : [];
  const values = [...identity.map((column) => bound[column]), ...owner];
  // The first comparison is the one that the index can use.
  return `${columns[0]} >= ${values[0]} AND (${[...columns, ...sql.ownerKey].join(', ')}) > (${values.join(', ')})`;
}
