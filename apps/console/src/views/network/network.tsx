import type { VNode } from 'preact';
import type { AnyLookup } from '#api';
import type { Call } from '#api/http';
import { useApi } from '../../api/use-query.js';
import { useParam } from '../../location.js';
import { CursorPager, useCursors } from '../../ui/cursor-pager.js';
import { Card, Page } from '../../ui/page.js';
import { Tabs } from '../../ui/tabs.js';
import { AsOf, LoadedLookup, PAGE_SIZE, useAsOf } from './lookup.js';
import { PrefixChain } from './prefix-chain.js';
import { Registration } from './registration.js';
import { HostedNames, ListingsTable, RoutesTable } from './tables.js';

export function Prefix({ prefix }: { prefix: string }): VNode {
  const [address, length] = prefix.split('/') as [string, string];
  return (
    <AddressSpace
      kind="Prefix"
      title={prefix}
      route="GET /v1/prefixes/{address}/{length}"
      path={{ address, length }}
    />
  );
}

export function AutonomousSystem({ asn }: { asn: string }): VNode {
  return (
    <AddressSpace kind="Autonomous system" title={`AS${asn}`} route="GET /v1/asns/{asn}" path={{ asn }} />
  );
}

type SpaceRoute = 'GET /v1/prefixes/{address}/{length}' | 'GET /v1/asns/{asn}';

interface AddressSpaceProps {
  kind: string;
  title: string;
  route: SpaceRoute;
  path: Call<SpaceRoute>['path'];
}

function AddressSpace({ kind, title, route, path }: AddressSpaceProps): VNode {
  const { date, at } = useAsOf();
  const [chosen, setTab] = useParam('tab');
  const cursors = useCursors(`${date} ${chosen}`);
  const query = useApi(route, {
    path,
    query: { at, limit: PAGE_SIZE, cursor: cursors.cursor },
  } as Call<SpaceRoute>);
  const known: AnyLookup | undefined = query.data?.data.records[0];
  return (
    <Page kind={kind} title={known?.prefix ?? title} summary={known?.name} actions={<AsOf />}>
      <LoadedLookup query={query}>
        {({ record, meta, networks }) => {
          const tabs = [
            { id: 'names', label: 'Names', count: record.names_total, list: <HostedNames record={record} /> },
            {
              id: 'routes',
              label: 'Routes',
              count: record.routes_total,
              list: <RoutesTable routes={networks(record.routes)} />,
            },
            {
              id: 'listings',
              label: 'Listings',
              count: record.listings_total,
              list: <ListingsTable listings={record.listings} />,
            },
          ];
          const tab =
            tabs.find(({ id }) => id === chosen) ?? tabs.find(({ count }) => count !== 0) ?? tabs[0]!;
          // One cursor pages all three lists, and goes on until the longest ends.
          const hasMore = (tab.count ?? Infinity) > (cursors.page + 1) * PAGE_SIZE;
          return (
            <div class="with-aside">
              <Card flush>
                <Tabs tabs={tabs} current={tab.id} onChange={setTab} />
                {tab.list}
                <CursorPager cursors={cursors} next={hasMore ? meta.next_cursor : null} />
              </Card>
              <div class="stack">
                {record.prefixes && <PrefixChain chain={networks(record.prefixes)} />}
                <Registration record={record} />
              </div>
            </div>
          );
        }}
      </LoadedLookup>
    </Page>
  );
}
