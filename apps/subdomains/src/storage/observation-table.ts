import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import type { Owner } from '#contracts/tenancy/v1/tenancy';
import type { NameKey } from '#net';
import type { RowUpdate, UndoableTable } from '#provenance';
import { columnsOf, type Session } from '#storage';
import { type PackedAnswer, packKeys } from './columns.js';
import { Shards } from './shards.js';
import { analyseFirstLoad } from './statistics.js';
import { type BatchHistory, mergeTally, type StoredTally, type TallyChange } from './tally.js';
import { ownerOf } from './write-locks.js';

const TABLE = 'subdomains.observations';
const IDENTITY = 'name_key, rrclass, rrtype, answer, answer_rest, source';
const TALLY = 'count, first_seen, last_seen, min_ttl, max_ttl, sources, first_batch';
const IDENTITY_ARRAYS = '$3::text[], $4::int2[], $5::int2[], $6::bytea[], $7::bytea[], $8::int4[]';
const TALLY_ARRAYS =
  '$9::int8[], $10::int4[], $11::int4[], $12::int4[], $13::int4[], $14::int2[], $15::int4[]';
const COLUMNS = `name_key, concat_ws(' ', name_key, rrclass, rrtype, encode(answer, 'hex'), encode(answer_rest, 'hex')),
  source, ${TALLY}`;
/** A name with more rows than this is read by its answers instead. */
const CROWDED_ROWS = 500;

/** A record's name key, class, type, and two answer columns in hexadecimal, with spaces between them. */
export type RecordKey = string;

export function recordKeyOf({ key, rrclass, rrtype, packed }: RowIdentity): RecordKey {
  return `${key} ${rrclass} ${rrtype} ${packed.answer.slice(2)} ${packed.rest.slice(2)}`;
}

/** The key of one source's row for a record, which is also its key in the undo log. */
export function rowKeyOf(record: RecordKey, source: number | string): string {
  return `${record} ${source}`;
}

/** The parts of a row's key. The answers are in PostgreSQL's form for `bytea`. */
export function splitRowKey(key: string): [NameKey, string, string, answer: string, string, source: string] {
  const [name, rrclass = '', rrtype = '', answer, rest, source = ''] = key.split(' ');
  return [name as NameKey, rrclass, rrtype, `\\x${answer}`, `\\x${rest}`, source];
}

/** What an owner has stored of some names, from any source. */
export interface StoredRows {
  readonly names: Set<NameKey>;
  readonly records: Set<RecordKey>;
  readonly tallies: Map<string, StoredTally>;
}

/** The columns that identify a row, as they are stored. */
export interface RowIdentity {
  readonly key: NameKey;
  readonly rrclass: number;
  readonly rrtype: number;
  readonly packed: PackedAnswer;
  readonly source: number;
  readonly zone: number;
}

export type NewRow = readonly [RowIdentity, StoredTally];

type Row = [key: NameKey, record: RecordKey, source: string, ...tally: string[]];

/** Reads and writes observations by their keys. The caller holds their write lock. */
@Injectable()
export class ObservationTable implements UndoableTable<StoredTally, TallyChange, BatchHistory> {
  readonly name = TABLE;
  readonly apply = mergeTally;
  /** The names that were lately found to be crowded. Every write follows a read of its names. */
  private readonly crowded = new LRUCache<NameKey, true>({ max: 10_000 });

  constructor(private readonly shards: Shards) {}

  /**
   * Reads the rows of some names, at least those with the answers that `answersOf` gives. Names are read a page at a
   * time. One that fills much of a page is read by its answers, so the cost follows the batch rather than the name.
   */
  async read(
    session: Session,
    { customer, tlp }: Owner,
    names: readonly NameKey[],
    answersOf: (name: NameKey) => string[],
  ): Promise<StoredRows> {
    const stored: StoredRows = { names: new Set(), records: new Set(), tallies: new Map() };
    const select = (condition: string, ...values: unknown[]): Promise<Row[]> =>
      session.rows(`SELECT ${COLUMNS} FROM ${TABLE} WHERE customer = $1 AND tlp = $2 AND ${condition}`, [
        customer,
        tlp,
        ...values,
      ]);
    const pageRows = 2 * (names.length + CROWDED_ROWS);
    for (let left = names; left.length > 0;) {
      const condition = `name_key = ANY($3) ${this.shards.ofKeys(left)} ORDER BY name_key LIMIT ${pageRows}`;
      const rows = await select(condition, packKeys(left));
      addRows(stored, rows);
      const unfinished = rows[pageRows - 1]?.[0];
      if (unfinished === undefined) break;
      const isCrowded = rows.at(-CROWDED_ROWS)![0] === unfinished;
      if (isCrowded) {
        // The concatenation keeps the planner from the index of names.
        const byAnswer = `answer = ANY($3::bytea[]) AND name_key || '' = $4 ${this.shards.ofKeys([unfinished])}`;
        addRows(stored, await select(byAnswer, answersOf(unfinished), unfinished));
        this.crowded.set(unfinished, true);
      }
      left = left.filter((name) => name > unfinished || (name === unfinished && !isCrowded));
    }
    return stored;
  }

  async existing(session: Session, partition: string, keys: readonly string[]): Promise<ReadonlySet<string>> {
    const byName = Map.groupBy(keys.map(splitRowKey), ([name]) => name);
    const answersOf = (name: NameKey): string[] => byName.get(name)!.map(([, , , answer]) => answer);
    const { tallies } = await this.read(session, ownerOf(partition), [...byName.keys()], answersOf);
    return new Set(tallies.keys());
  }

  /** Updates and deletes rows that exist. */
  async write(
    session: Session,
    partition: string,
    updates: readonly RowUpdate<StoredTally>[],
  ): Promise<void> {
    const { customer, tlp } = ownerOf(partition);
    const rows = updates.map(({ key, value }) => ({ identity: splitRowKey(key), value }));
    const groups = Map.groupBy(
      rows,
      ({ identity: [name], value }) => `${value !== null} ${this.crowded.has(name)}`,
    );
    for (const some of groups.values()) {
      const names = some.map(({ identity }) => identity[0]);
      const found = this.crowded.has(names[0]!)
        ? 'stored.answer = ANY($6::bytea[])'
        : 'stored.name_key = ANY($3::text[])';
      const matching = `${found} ${this.shards.ofKeys(names)} AND customer = $1 AND tlp = $2
        AND (${qualified('stored', IDENTITY)}) = (${qualified('given', IDENTITY)})`;
      await session.run(
        some[0]!.value
          ? `UPDATE ${TABLE} stored SET (${TALLY}) = (${qualified('given', TALLY)})
             FROM unnest(${IDENTITY_ARRAYS}, ${TALLY_ARRAYS}) given (${IDENTITY}, ${TALLY}) WHERE ${matching}`
          : `DELETE FROM ${TABLE} stored USING unnest(${IDENTITY_ARRAYS}) given (${IDENTITY}) WHERE ${matching}`,
        [customer, tlp, ...columnsOf(some.map(({ identity, value }) => [...identity, ...(value ?? [])]))],
      );
    }
  }

  /** Copies new rows in. */
  async insert(session: Session, { customer, tlp }: Owner, rows: Iterable<NewRow>): Promise<void> {
    let count = 0;
    // Keys and customers need no escaping in COPY's text format, and the two `bytea` values only their backslash.
    function* lines(): Generator<string> {
      for (const [{ key, rrclass, rrtype, packed, source, zone }, tally] of rows) {
        const [times, first, last, minTtl, maxTtl, kinds, batch] = tally;
        count++;
        yield (
          `${key}\t${rrclass}\t${rrtype}\t\\${packed.answer}\t\\${packed.rest}\t${source}\t${zone}\t${customer}\t${tlp}\t` +
          `${times}\t${first}\t${last}\t${minTtl}\t${maxTtl}\t${kinds}\t${batch}\n`
        );
      }
    }
    await session.copyLines(`${TABLE} (${IDENTITY}, zone, customer, tlp, ${TALLY})`, lines());
    await analyseFirstLoad(session, TABLE, count);
  }
}

function addRows({ names, records, tallies }: StoredRows, rows: readonly Row[]): void {
  for (const [key, record, source, ...tally] of rows) {
    names.add(key);
    records.add(record);
    tallies.set(rowKeyOf(record, source), tally.map(Number) as unknown as StoredTally);
  }
}

function qualified(table: string, columns: string): string {
  return columns.replace(/\w+/g, (column) => `${table}.${column}`);
}
