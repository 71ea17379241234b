import { Injectable } from '@nestjs/common';
import type { UndoRequest } from '#contracts/provenance/v1/provenance';
import { type Counts, type Forgetting, removeRows, Retractions, type UndoHost, UndoLog } from '#provenance';
import type { RequestContext } from '#runtime';
import { type JournalEntry, RETRACTED, SnapshotRetractions, Snapshots } from '#snapshots';
import { Database, Journal, type Session } from '#storage';
import { Locations } from './locations/locations.js';
import { Registry } from './registry/registry.js';
import { AsAllocationRepository } from './storage/as-allocation.repository.js';
import { LOCATION_FILE, removeUnneededFiles } from './storage/location.repository.js';
import { recount, REGISTRY, REGISTRY_TABLES } from './storage/registry.repository.js';

/** The rows that a source wrote last, beside its snapshots, by the name that they are counted under. */
const ROWS_OF_SOURCE = {
  as_names: 'enrichment.as_name WHERE source = $1',
  registrations: 'enrichment.registration WHERE source = $1',
  parties: 'enrichment.party WHERE source = $1',
  as_allocations: 'enrichment.as_allocation WHERE $1 IN (source, imported_from)',
  location_databases: 'enrichment.location_file WHERE source = $1',
};

/** Undoes imports of routes, allocations, provider ranges, registries and locations, and forgets their sources. */
@Injectable()
export class NetworkRetractions implements Retractions {
  private readonly host: UndoHost;

  constructor(
    private readonly database: Database,
    private readonly journal: Journal<JournalEntry>,
    private readonly snapshots: Snapshots,
    private readonly retractions: SnapshotRetractions,
    private readonly asAllocations: AsAllocationRepository,
    private readonly registry: Registry,
    private readonly locations: Locations,
    private readonly undoLog: UndoLog,
  ) {
    this.host = {
      tables: [retractions.table, asAllocations, LOCATION_FILE, ...Object.values(REGISTRY_TABLES)],
      lock: (session) => journal.lock(session),
      async afterRestoring(session, partitions) {
        if (partitions.includes(REGISTRY)) await recount(session);
        await journal.append(session, RETRACTED);
      },
    };
  }

  async undo(request: UndoRequest, context: RequestContext): Promise<void> {
    await this.undoLog.undo(request, this.host, context);
    await this.refresh(context);
  }

  async forget({ target, customer, dryRun }: Forgetting, context: RequestContext): Promise<Counts> {
    // What is kept here describes whole networks, and belongs to no customer.
    if (customer !== '' || target.kind !== 'source') return {};
    const counts = await this.database.transaction(context, async (session) => ({
      ...(await this.retractions.count(session, target)),
      ...(await this.removeRowsOf(session, target.name, true)),
    }));
    if (dryRun) return counts;
    await this.undoLog.undoSource(target.name, '', this.host, context);
    await this.database.transaction(context, async (session) => {
      await this.journal.lock(session);
      await this.retractions.forget(session, target);
      const removed = await this.removeRowsOf(session, target.name, false);
      if (removed['location_databases']) await session.run('DELETE FROM enrichment.location_part');
      if (removed['as_names'] || removed['registrations'] || removed['parties']) await recount(session);
      await this.scrubUndoLog(session, target.name);
      await this.journal.append(session, RETRACTED);
    });
    await this.refresh(context);
    return counts;
  }

  private async removeRowsOf(session: Session, source: string, dryRun: boolean): Promise<Counts> {
    const counts: Counts = {};
    for (const [kind, rows] of Object.entries(ROWS_OF_SOURCE))
      counts[kind] = await removeRows(session, rows, [source], dryRun);
    return counts;
  }

  private async scrubUndoLog(session: Session, source: string): Promise<void> {
    for (const table of Object.values(REGISTRY_TABLES))
      await this.undoLog.scrubSource(session, table, source);
    await this.undoLog.scrubSource(session, this.asAllocations, source);
    await this.undoLog.scrubSource(session, LOCATION_FILE, source);
    await removeUnneededFiles(session, this.undoLog);
  }

  private async refresh(context: RequestContext): Promise<void> {
    await Promise.all([this.snapshots.refresh(context), this.registry.refresh(), this.locations.refresh()]);
  }
}
