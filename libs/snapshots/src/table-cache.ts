import pLimit from 'p-limit';
import { withTimeout } from '#runtime';
import type { Database, Journal, Session } from '#storage';
import { SeriesTable } from './series-table.js';
import type { SnapshotKind } from './snapshot.js';
import { readPeriods, readSeries } from './storage/read-series.js';

const POLL_TIMEOUT_MS = 10_000;
const READ_TIMEOUT_MS = 10 * 60 * 1000;

/** This replica's in-memory copy of the snapshots. It shows the database at one moment, and is replaced whole. */
export class TableCache {
  private readonly mutex = pLimit(1);
  private tables = new Map<SnapshotKind, readonly SeriesTable[]>();
  private position: number | undefined;

  constructor(
    private readonly database: Database,
    private readonly journal: Journal<unknown>,
    private readonly kinds: readonly SnapshotKind[],
  ) {}

  of(kind: SnapshotKind): readonly SeriesTable[] {
    return this.tables.get(kind) ?? [];
  }

  /** Resolves once the tables hold everything that was committed before the call. */
  refresh(): Promise<void> {
    return this.mutex(async () => {
      // The position is read before the tables, so a write in between causes an extra refresh but is never missed.
      const { position } = await withTimeout(POLL_TIMEOUT_MS, (context) => this.journal.head(context));
      if (position === this.position) return;
      this.tables = await withTimeout(READ_TIMEOUT_MS, (context) =>
        this.database.transaction(
          context,
          (session) => this.read(session),
          'ISOLATION LEVEL REPEATABLE READ READ ONLY',
        ),
      );
      this.position = position;
    });
  }

  /** Reads only the series whose periods changed, so that a small feed does not pay for a large one. */
  private async read(session: Session): Promise<Map<SnapshotKind, SeriesTable[]>> {
    const { schema } = this.database;
    const tablesByKind = new Map<SnapshotKind, SeriesTable[]>();
    for (const kind of this.kinds) {
      const tables: SeriesTable[] = [];
      for (const series of await readSeries(session, schema, kind)) {
        const unchanged = this.of(kind).find(
          (table) => table.series.id === series.id && table.series.revision === series.revision,
        );
        tables.push(
          new SeriesTable(series, unchanged?.columns ?? (await readPeriods(session, schema, kind, series))),
        );
      }
      await kind.onRefresh?.(session, tables, this.of(kind));
      tablesByKind.set(kind, tables);
    }
    return tablesByKind;
  }
}
