import { Injectable } from '@nestjs/common';
import type { Allocation } from '#contracts/enrichment/v1/enrichment';
import type { SnapshotOutcome } from '#contracts/snapshot/v1/snapshot';
import type { RequestContext } from '#runtime';
import { columnsOf, Database, type Session } from '#storage';
import { allocationFrom, type AsDelegation, isOperatorAllocation } from '../allocations.js';

/** The delegations of AS numbers, as each source last gave them. */
@Injectable()
export class AsAllocationRepository {
  constructor(private readonly database: Database) {}

  /** Replaces a source's delegations, unless it has a later snapshot. The caller must hold the write lock. */
  async replace(
    session: Session,
    source: string,
    at: number,
    systems: readonly AsDelegation[],
  ): Promise<SnapshotOutcome> {
    const table = `${this.database.schema}.as_allocation`;
    const [row] = await session.rows<[string, string, string]>(
      `WITH given AS (SELECT DISTINCT * FROM unnest($3::int8range[], $4::text[]) AS given (numbers, terms)),
         newest AS (SELECT * FROM given WHERE NOT EXISTS (SELECT FROM ${table} WHERE source = $1 AND at > $2)),
         old AS (DELETE FROM ${table} WHERE source = $1 AND at <= $2 RETURNING numbers, terms),
         written AS (INSERT INTO ${table} (source, at, numbers, terms) SELECT $1, $2, * FROM newest)
       SELECT (SELECT count(*) FROM given),
         (SELECT count(*) FROM (TABLE newest EXCEPT TABLE old) AS added),
         (SELECT count(*) FROM (TABLE old EXCEPT TABLE newest) AS retired)`,
      [source, at, ...columnsOf(systems.map(({ first, last, terms }) => [`[${first},${last}]`, terms]))],
    );
    return { entries: Number(row![0]), added: Number(row![1]), retired: Number(row![2]) };
  }

  /** The narrowest delegation to an operator, or else the narrowest of any sort. */
  async find(asn: number, context: RequestContext): Promise<Allocation | undefined> {
    const rows = await this.database.rows<[string]>(
      `SELECT terms FROM ${this.database.schema}.as_allocation WHERE numbers @> $1::bigint
       ORDER BY upper(numbers) - lower(numbers), at DESC, terms`,
      [asn],
      context,
    );
    const allocations = rows.map(([terms]) => allocationFrom(terms));
    return allocations.find(isOperatorAllocation) ?? allocations[0];
  }
}
