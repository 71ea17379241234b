import type { VNode } from 'preact';
import type { Source } from '#api';
import { statusOf } from '../../api/client.js';
import { apiKey } from '../../api/key.js';
import { useApi } from '../../api/use-query.js';
import { Card } from '../../ui/page.js';
import { Empty, KeyButton, Loaded } from '../../ui/states.js';
import { type Column, Table } from '../../ui/table.js';
import { Badge, Time } from '../../ui/values.js';
import { every } from './schedule.js';
import { SourceControls } from './source-controls.js';

function State({ enabled, failures }: Source): VNode {
  if (!enabled) return <Badge>disabled</Badge>;
  return failures > 0 ? <Badge tone="bad">failing</Badge> : <Badge tone="good">enabled</Badge>;
}

const COLUMNS: Column<Source>[] = [
  {
    title: 'Source',
    cell: ({ name, recommended, description, url, terms }) => (
      <div class="prose">
        <strong>{name}</strong> {recommended && <Badge tone="accent">recommended</Badge>}
        <details class="muted">
          <summary>{description ?? 'Added by the operator'}</summary>
          <small class="below">From {url}</small>
          {terms && <small class="below">Terms: {terms}</small>}
        </details>
      </div>
    ),
  },
  { title: 'State', cell: (source) => <State {...source} /> },
  {
    title: 'Schedule',
    cell: ({ interval, enabled, next_run_at: next }) => (
      <div class="unbroken">
        {every(interval)}
        {enabled && next && (
          <small class="below">
            {next * 1000 > Date.now() ? (
              <>
                next <Time at={next} relative />
              </>
            ) : (
              'due now'
            )}
          </small>
        )}
      </div>
    ),
  },
  {
    title: 'Last success',
    cell: ({ last_success_at: at }) => (at ? <Time at={at} relative /> : <span class="muted">never</span>),
  },
  {
    title: 'Last error',
    cell: ({ last_error: error, last_error_at: at }) =>
      error && (
        <div class="prose">
          <Time at={at} relative />
          <small class="below">{error}</small>
        </div>
      ),
  },
  {
    title: 'Actions',
    cell: ({ name, enabled }) => <SourceControls key={name} name={name} enabled={enabled} />,
  },
];

export function Sources(): VNode {
  const key = apiKey.use();
  const sources = useApi(key ? 'GET /v1/sources' : undefined);
  if (!key || statusOf(sources.error) === 403) {
    return (
      <Card flush>
        <Empty title="You need the operator’s key to manage sources">
          <div class="advice">
            <p>
              That is an admin key bound to no customer, such as the one in the file <code>admin-key</code> in
              Recon’s data folder.
            </p>
            <KeyButton />
          </div>
        </Empty>
      </Card>
    );
  }
  return (
    <Card
      title="Sources"
      flush
      actions={<span class="muted">Open a source’s description for its terms before you enable it.</span>}
    >
      <Loaded query={sources}>{({ data }) => <Table columns={COLUMNS} rows={data.records} />}</Loaded>
    </Card>
  );
}
