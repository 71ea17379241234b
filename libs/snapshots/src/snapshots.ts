import type { FactoryProvider, OnModuleDestroy, OnModuleInit } from '@nestjs/common';
import pLimit from 'p-limit';
import type { SnapshotChange, SnapshotOutcome } from '#contracts/snapshot/v1/snapshot';
import type { SourceStatus } from '#contracts/status/v1/status';
import { UndoLog } from '#provenance';
import { Clock, cutoffFrom, Periodic, type RequestContext, whileWanted } from '#runtime';
import { Database, Journal, type Session } from '#storage';
import { changesAfter, type JournalEntry } from './changes.js';
import type { SeriesTable } from './series-table.js';
import { IncomingSnapshot, type SnapshotKind, type SnapshotPart } from './snapshot.js';
import { PeriodPruner } from './storage/period-pruner.js';
import { type PeriodFilter, readPast } from './storage/read-past.js';
import { SnapshotTable } from './storage/snapshot-table.js';
import { TableCache } from './table-cache.js';

const POLL_PAUSE_MS = 500;
// A load holds a connection for as long as its stream lasts, and the rest of the service needs some too.
const CONCURRENT_LOADS = 4;

/** A service's snapshots: their history in PostgreSQL, and the tables in memory that lookups read. */
export class Snapshots implements OnModuleInit, OnModuleDestroy {
  private readonly semaphore = pLimit(CONCURRENT_LOADS);
  private readonly cache: TableCache;
  private readonly table: SnapshotTable;
  private readonly polling = new Periodic('following the journal', POLL_PAUSE_MS, () => this.cache.refresh());

  constructor(
    private readonly database: Database,
    private readonly journal: Journal<JournalEntry>,
    private readonly undoLog: UndoLog,
    private readonly clock: Clock,
    readonly kinds: readonly SnapshotKind[],
  ) {
    this.cache = new TableCache(database, journal, kinds);
    this.table = new SnapshotTable(database.schema, journal);
  }

  static provider(...kinds: SnapshotKind[]): FactoryProvider<Snapshots> {
    return {
      provide: Snapshots,
      inject: [Database, Journal, UndoLog, Clock],
      useFactory: (database: Database, journal: Journal<JournalEntry>, undoLog: UndoLog, clock: Clock) =>
        new Snapshots(database, journal, undoLog, clock, kinds),
    };
  }

  /** The service starts to listen only after this, so it never answers from empty tables. */
  async onModuleInit(): Promise<void> {
    await this.cache.refresh();
    this.polling.start();
  }

  onModuleDestroy(): void {
    this.polling.stop();
  }

  /** Resolves once this replica's lookups see all that has been committed. */
  refresh(context: RequestContext): Promise<void> {
    return whileWanted(this.cache.refresh(), context);
  }

  /** One table for each source and family, in order of source. */
  tables(kind: SnapshotKind): readonly SeriesTable[] {
    return this.cache.of(kind);
  }

  /**
   * The tables as of a time, or now, for a kind that caches only its current entries. The past is read from
   * PostgreSQL, and those tables hold only the periods that match the filter.
   */
  async tablesAt(
    kind: SnapshotKind,
    at: number | undefined,
    filter: () => PeriodFilter,
    context: RequestContext,
  ): Promise<readonly SeriesTable[]> {
    if (at === undefined) return this.tables(kind);
    const started = this.tables(kind).filter(({ series }) => series.times[0]! <= at);
    if (started.every(({ series }) => series.times.at(-1)! <= at)) return started;
    const series = started.map((table) => table.series);
    return readPast(this.database, series, at, filter(), context);
  }

  /** How many entries are current, over all sources. */
  size(kind: SnapshotKind): number {
    return sizeOf(this.tables(kind));
  }

  sources(kind: SnapshotKind): SourceStatus[] {
    const bySource = Map.groupBy(this.tables(kind), ({ series }) => series.source);
    return Array.from(bySource, ([name, tables]) => ({
      name,
      entries: sizeOf(tables),
      asOf: Math.max(...tables.map(({ series }) => series.times.at(-1)!)),
    }));
  }

  /** Applies a stream whole or not at all, and returns once this replica's lookups see it. */
  async load(
    kind: SnapshotKind,
    parts: AsyncIterable<SnapshotPart>,
    context: RequestContext,
  ): Promise<SnapshotOutcome> {
    const storing = this.semaphore(() =>
      this.database.transaction(context, (session) => this.store(session, kind, parts)),
    );
    const outcome = await whileWanted(storing, context);
    await this.refresh(context);
    return outcome;
  }

  /** Removes the periods that ended before a time, and ends once this replica's lookups no longer see them. */
  async *prune(
    { before, dryRun }: { before: number; dryRun: boolean },
    context: RequestContext,
  ): AsyncGenerator<{ counts: Record<string, number> }> {
    const pruner = new PeriodPruner(this.database, this.journal, cutoffFrom(before, this.clock), context);
    for (const kind of this.kinds) {
      yield { counts: { [kind.name]: 0 } };
      for await (const count of pruner.prune(kind, dryRun)) yield { counts: { [kind.name]: count } };
    }
    await this.refresh(context);
  }

  async *changes(
    after: number | undefined,
    context: RequestContext,
  ): AsyncGenerator<{ change: SnapshotChange }> {
    for await (const change of changesAfter(this.journal, after, context)) {
      // A caller who has been told of a position must find it in the lookups that follow.
      await this.refresh(context);
      yield { change };
    }
  }

  private async store(
    session: Session,
    kind: SnapshotKind,
    parts: AsyncIterable<SnapshotPart>,
  ): Promise<SnapshotOutcome> {
    const incoming = new IncomingSnapshot(parts);
    await this.table.stage(session, incoming.batches());
    const { header, alsoWrite } = incoming.finish(this.clock.seconds());
    const write = await this.undoLog.begin(session, header.provenance);
    await this.journal.lock(session);
    await alsoWrite?.(write, header);
    return this.table.storeStaged(write, kind, header);
  }
}

function sizeOf(tables: readonly SeriesTable[]): number {
  return tables.reduce((sum, { series }) => sum + series.size, 0);
}
