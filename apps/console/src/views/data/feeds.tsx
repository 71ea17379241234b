import type { VNode } from 'preact';
import type { Feed } from '#api';
import { useApi } from '../../api/use-query.js';
import { useParam } from '../../location.js';
import { FilterChip } from '../../ui/filters.js';
import { Card } from '../../ui/page.js';
import { Empty, Loaded } from '../../ui/states.js';
import { type Column, Table } from '../../ui/table.js';
import { Badge, count, Time } from '../../ui/values.js';

const WEEK = 7 * 86_400;

const COLUMNS: Column<Feed>[] = [
  { title: 'Feed', cell: ({ name }) => <strong>{name}</strong> },
  { title: 'Category', cell: ({ category }) => category },
  {
    title: 'Newest snapshot',
    cell: ({ as_of, age }) => (
      <span class="row">
        <Time at={as_of} relative />
        {age > WEEK && (
          <Badge tone="warn" title="Over a week old: import a newer file, or enable its source">
            stale
          </Badge>
        )}
      </span>
    ),
  },
  { title: 'Last changed', cell: ({ changed_at }) => <Time at={changed_at} /> },
  { title: 'Entries', numeric: true, cell: ({ entries }) => count(entries) },
  { title: 'Snapshots', numeric: true, cell: ({ snapshots }) => count(snapshots) },
];

export function Feeds(): VNode {
  const [only] = useParam('feed');
  const empty = (
    <Empty title={only ? 'There is no such feed' : 'No blocklists yet'}>
      <a href="/ui/data?tab=sources">Enable a source</a>, or <a href="/ui/data?tab=import">import a list</a>.
    </Empty>
  );
  return (
    <Card title="Blocklist feeds" flush actions={<FilterChip name="feed" label="Feed" />}>
      <Loaded query={useApi('GET /v1/feeds')}>
        {({ data }) => (
          <Table
            columns={COLUMNS}
            rows={data.records.filter(({ name }) => !only || name === only)}
            empty={empty}
          />
        )}
      </Loaded>
    </Card>
  );
}
