import type { VNode } from 'preact';
import type { ServiceStatus, SourceStatus } from '#api';
import { useApi } from '../../api/use-query.js';
import { Card } from '../../ui/page.js';
import { Loaded, Notice } from '../../ui/states.js';
import { type Column, Table } from '../../ui/table.js';
import { Badge, count, Time } from '../../ui/values.js';

const HEALTH: Column<ServiceStatus>[] = [
  { title: 'Service', cell: ({ name }) => <strong>{name}</strong> },
  {
    title: 'Health',
    cell: ({ healthy }) => <Badge tone={healthy ? 'good' : 'bad'}>{healthy ? 'healthy' : 'down'}</Badge>,
  },
];

const DETAILS: Column<ServiceStatus>[] = [
  {
    title: 'Holds',
    cell: ({ error, counts = {}, estimated }) =>
      error ??
      Object.entries(counts)
        .map(([things, held]) => `${estimated ? '~' : ''}${count(held)} ${things.replaceAll('_', ' ')}`)
        .join(' · '),
  },
  { title: 'Address', cell: ({ address }) => <span class="mono muted">{address}</span> },
];

const SNAPSHOTS: Column<SourceStatus>[] = [
  { title: 'Source', cell: ({ name }) => <strong>{name}</strong> },
  { title: 'Newest snapshot', cell: ({ as_of }) => <Time at={as_of} relative /> },
  { title: 'Entries', numeric: true, cell: ({ entries }) => count(entries) },
];

export function Services(): VNode {
  const status = useApi('GET /v1/status');
  const services = status.data?.data.records ?? [];
  const down = services.filter(({ healthy }) => !healthy).map(({ name }) => name);
  const detailed = services.some(({ address }) => address);
  const networks = services.find(({ name }) => name === 'enrichment')?.sources ?? [];
  return (
    <>
      {down.length > 0 && (
        <Notice tone="bad">
          <span>
            <strong>Down: {down.join(', ')}.</strong> Answers may be partial. The output of{' '}
            <code>recon up</code> says why.
          </span>
        </Notice>
      )}
      <Card
        title="Services"
        flush
        actions={
          status.data && !detailed && <span class="muted">The operator’s key adds what each holds.</span>
        }
      >
        <Loaded query={status}>
          {() => <Table columns={detailed ? [...HEALTH, ...DETAILS] : HEALTH} rows={services} />}
        </Loaded>
      </Card>
      {networks.length > 0 && (
        <Card title="Network data" flush>
          <Table columns={SNAPSHOTS} rows={networks} />
        </Card>
      )}
    </>
  );
}
