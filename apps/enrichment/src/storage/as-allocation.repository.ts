import { Injectable } from '@nestjs/common';
import type { Allocation } from '#contracts/enrichment/v1/enrichment';
import type { SnapshotOutcome } from '#contracts/snapshot/v1/snapshot';
import type { LoggedWrite, RowUpdate, UndoableTable } from '#provenance';
import type { RequestContext } from '#runtime';
import { partitionOf, type SnapshotHeader } from '#snapshots';
import { Database, type Session } from '#storage';
import { allocationFrom, ALLOCATIONS, type AsDelegation, isOperatorAllocation } from '../allocations.js';

/** One series' delegations of AS numbers, as the undo log holds them. */
interface Delegations {
  readonly at: number;
  /** The source of their import. */
  readonly source: string;
  readonly rows: readonly (readonly [numbers: string, terms: string])[];
}

const TABLE = 'enrichment.as_allocation';

/** The delegations of AS numbers, as each source last gave them. */
@Injectable()
export class AsAllocationRepository implements UndoableTable<Delegations, Delegations> {
  readonly name = TABLE;

  constructor(private readonly database: Database) {}

  /** A source's delegations are replaced, unless it has a later snapshot. */
  apply(stored: Delegations | null, given: Delegations): Delegations {
    return stored && stored.at > given.at ? stored : given;
  }

  /** The caller must hold the write lock. */
  async replace(
    write: LoggedWrite,
    { source, at, provenance }: SnapshotHeader,
    systems: readonly AsDelegation[],
  ): Promise<SnapshotOutcome> {
    // Ranges are spelt as PostgreSQL gives them back, so that the two can be compared as text.
    const rows = new Map(
      systems.map(({ first, last, terms }) => [
        `[${first},${last + 1}) ${terms}`,
        [`[${first},${last + 1})`, terms] as const,
      ]),
    );
    const given = { at, source: provenance.source, rows: [...rows.values()] };
    const before = await this.read(write.session, source);
    await write.record(this, partitionOf(ALLOCATIONS.name, source), [[source, before, given]]);
    if (this.apply(before, given) !== given) return { entries: rows.size, added: 0, retired: 0 };
    await this.write(write.session, '', [{ key: source, exists: before !== null, value: given }]);
    const kept = before?.rows.filter((row) => rows.has(row.join(' '))).length ?? 0;
    return { entries: rows.size, added: rows.size - kept, retired: (before?.rows.length ?? 0) - kept };
  }

  async existing(session: Session): Promise<ReadonlySet<string>> {
    return new Set((await session.rows<[string]>(`SELECT DISTINCT source FROM ${TABLE}`)).flat());
  }

  async write(session: Session, _: string, updates: readonly RowUpdate<Delegations>[]): Promise<void> {
    for (const { key, value } of updates) {
      await session.run(`DELETE FROM ${TABLE} WHERE source = $1`, [key]);
      const rows = value?.rows.map((row) => [key, value.at, value.source, ...row]) ?? [];
      await session.copyBatches(`${TABLE} (source, at, imported_from, numbers, terms)`, [rows]);
    }
  }

  /** The narrowest delegation to an operator, or else the narrowest of any sort. */
  async find(asn: number, context: RequestContext): Promise<Allocation | undefined> {
    const rows = await this.database.rows<[string]>(
      `SELECT terms FROM ${TABLE} WHERE numbers @> $1::bigint
       ORDER BY upper(numbers) - lower(numbers), at DESC, terms`,
      [asn],
      context,
    );
    const allocations = rows.map(([terms]) => allocationFrom(terms));
    return allocations.find(isOperatorAllocation) ?? allocations[0];
  }

  private async read(session: Session, source: string): Promise<Delegations | null> {
    const rows = await session.rows<[string, string, string, string]>(
      `SELECT at, imported_from, numbers, terms FROM ${TABLE} WHERE source = $1`,
      [source],
    );
    if (!rows[0]) return null;
    return {
      at: Number(rows[0][0]),
      source: rows[0][1],
      rows: rows.map(([, , numbers, terms]) => [numbers, terms]),
    };
  }
}
