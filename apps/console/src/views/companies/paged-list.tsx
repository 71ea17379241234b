import type { ComponentChildren, VNode } from 'preact';
import type { Reply } from '#api/http';
import { gateway } from '../../api/client.js';
import { useAction } from '../../api/use-action.js';
import { useApi } from '../../api/use-query.js';
import { saveFile } from '../../download.js';
import {
  type Choices,
  ChoiceFilter,
  ClearFilters,
  FilterBar,
  PAGE_SIZE,
  UrlPager,
  useFilters,
  useOffset,
} from '../../ui/filters.js';
import { ActionError } from '../../ui/action-error.js';
import { Empty, Loaded } from '../../ui/states.js';
import { type Column, Table } from '../../ui/table.js';
import { count } from '../../ui/values.js';

const MAX_EXPORTED = 100_000;

type Order = [key: string, name: string];

type ListRoute =
  | 'GET /ratings/v2/portfolio'
  | `GET /ratings/v1/companies/{guid}/${'assets' | 'findings' | 'infrastructure/changes'}`;

type RowOf<Route extends ListRoute> = Reply<Route> extends { results: (infer Row)[] } ? Row : never;

interface PagedListProps<Route extends ListRoute> {
  /** What the rows are, in the plural. */
  noun: string;
  route: Route;
  /** The company, for a route that has one in its path. */
  guid?: string;
  filters: readonly string[];
  /** The orders' names by their sort keys, the default first. */
  orders: Choices;
  columns: readonly Column<RowOf<Route>>[];
  /** What to do where there are no rows at all. */
  advice: ComponentChildren;
  /** What to do where no row passes the filters. */
  filteredAdvice?: string;
  /** The filters' controls. */
  children: ComponentChildren;
}

/** A list that the server filters, sorts, pages and exports, as the URL says. */
export function PagedList<Route extends ListRoute>(props: PagedListProps<Route>): VNode {
  const { noun, route, guid = '', filters, orders, columns, advice, filteredAdvice, children } = props;
  const [[sort, usual], ...others] = Object.entries(orders) as [Order, ...Order[]];
  const query = { sort, ...useFilters(...filters, 'sort') };
  const offset = useOffset();
  const listed = useApi<ListRoute>(route, { path: { guid }, query: { ...query, offset, limit: PAGE_SIZE } });
  const total = listed.data?.count ?? 0;
  const exporting = useAction();

  async function download(): Promise<void> {
    const reply = await gateway().send<ListRoute>(route, {
      path: { guid },
      query: { ...query, format: 'csv', limit: MAX_EXPORTED },
    });
    const chunks: Uint8Array[] = [];
    for await (const chunk of reply.body) chunks.push(chunk);
    saveFile(`${noun}.csv`, new Blob(chunks as BlobPart[]));
  }

  const empty =
    offset > 0 || filters.some((name) => name in query) ? (
      <Empty title={`No ${noun} match`}>
        <div class="advice">
          {filteredAdvice && <p>{filteredAdvice}</p>}
          <ClearFilters names={filters} />
        </div>
      </Empty>
    ) : (
      <Empty title={`No ${noun} yet`}>{advice}</Empty>
    );
  return (
    <>
      <ActionError lead="Not exported" error={exporting.error} />
      <section class="card listing" aria-label={noun}>
        <FilterBar>
          {children}
          <ChoiceFilter name="sort" label="Order" unset={usual} choices={Object.fromEntries(others)} />
          <button disabled={total === 0 || exporting.busy} onClick={() => exporting.run(download)}>
            {total > MAX_EXPORTED ? `Export the first ${count(MAX_EXPORTED)}` : 'Export CSV'}
          </button>
        </FilterBar>
        <Loaded query={listed}>
          {({ results }) => (
            <>
              <Table columns={columns} rows={results as RowOf<Route>[]} empty={empty} />
              <UrlPager total={total} />
            </>
          )}
        </Loaded>
      </section>
    </>
  );
}
