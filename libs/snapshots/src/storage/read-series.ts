import { type Family, parsePrefix } from '#net';
import type { Session } from '#storage';
import { type PeriodColumns, PeriodColumnsBuilder, type Series } from '../series-table.js';
import type { SnapshotKind } from '../snapshot.js';

type SeriesRow = [id: string, source: string, family: string, revision: string, times: string, size: string];
type PeriodRow = [prefix: string, value: string, since: string, until: string | null];

const PAGE_ROWS = 2000;

export async function readSeries(session: Session, schema: string, kind: SnapshotKind): Promise<Series[]> {
  const rows = await session.rows<SeriesRow>(
    `SELECT id, source, family, revision, json_agg(at ORDER BY at), (array_agg(entries ORDER BY at DESC))[1]
     FROM ${schema}.series JOIN ${schema}.snapshot ON snapshot.series = id
     WHERE kind = $1 GROUP BY id ORDER BY source, family`,
    [kind.name],
  );
  return rows.map(([id, source, family, revision, times, size]) => ({
    id: Number(id),
    source,
    family: Number(family) as Family,
    revision: Number(revision),
    times: JSON.parse(times) as number[],
    size: Number(size),
  }));
}

/** Reads a page at a time, so that lookups are answered in between. */
export async function readPeriods(
  session: Session,
  schema: string,
  kind: SnapshotKind,
  series: Series,
): Promise<PeriodColumns> {
  const columns = new PeriodColumnsBuilder();
  const pages = session.pages<PeriodRow>(
    `SELECT prefix, value, since, until FROM ${schema}.period
     WHERE series = $1 AND ($2 OR until IS NULL) ORDER BY prefix`,
    [series.id, kind.caches === 'history'],
    PAGE_ROWS,
  );
  for await (const page of readAhead(pages)) {
    for (const [prefix, value, since, until] of page) {
      columns.add(parsePrefix(prefix), value, Number(since), until === null ? undefined : Number(until));
    }
  }
  return columns.build();
}

/** Asks for each page before handing over the one before, so that PostgreSQL and this process work at once. */
async function* readAhead<Page>(pages: AsyncIterator<Page, unknown>): AsyncGenerator<Page> {
  for (let page = await pages.next(); !page.done;) {
    const following = pages.next();
    // If the reader stops early, nothing awaits this promise, and its rejection would otherwise be unhandled.
    following.catch(() => {});
    yield page.value;
    page = await following;
  }
}
