import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Watch } from '#api';
import { gateway } from '../../api/client.js';
import { useAction } from '../../api/use-action.js';
import { refreshAll, useApi } from '../../api/use-query.js';
import { setParams } from '../../location.js';
import { subjectOf } from '../../subject.js';
import { Dialog } from '../../ui/dialog.js';
import { ValueLink } from '../../ui/links.js';
import { Card } from '../../ui/page.js';
import { ActionError } from '../../ui/action-error.js';
import { Empty, Loaded } from '../../ui/states.js';
import { type Column, Table } from '../../ui/table.js';
import { Time } from '../../ui/values.js';
import { Events } from './events.js';
import { every } from './schedule.js';

const INTERVALS = [86_400, 3600, 6 * 3600, 7 * 86_400];

function NewWatch(): VNode {
  const adding = useAction();
  async function add(form: HTMLFormElement): Promise<void> {
    const { target, interval } = Object.fromEntries(new FormData(form)) as {
      target: string;
      interval: string;
    };
    const { kind, value } = subjectOf(target);
    await gateway().request('POST /v1/watches', {
      body: { target: kind === 'asn' ? target : value, interval: Number(interval) },
    });
    form.reset();
    refreshAll();
  }
  return (
    <>
      <form
        class="row filter-bar"
        onSubmit={(event) => {
          event.preventDefault();
          adding.run(() => add(event.currentTarget));
        }}
      >
        <input
          name="target"
          required
          aria-label="Domain or CIDR to watch"
          placeholder="Domain or CIDR to watch"
          autocapitalize="off"
        />
        <select name="interval" aria-label="Interval">
          {INTERVALS.map((seconds) => (
            <option value={seconds}>Check {every(seconds)}</option>
          ))}
        </select>
        <button class="primary">Add watch</button>
      </form>
      <ActionError lead="Not added" error={adding.error} />
    </>
  );
}

function RemoveDialog({ watch, onClose }: { watch: Watch; onClose: () => void }): VNode {
  const removing = useAction();
  async function remove(): Promise<void> {
    await gateway().request('DELETE /v1/watches/{id}', { path: { id: watch.id } });
    setParams({ watch: '', after: '', offset: '' });
    onClose();
    refreshAll();
  }
  return (
    <Dialog title={`Stop watching ${watch.target}?`} onClose={onClose}>
      <p>Its events are removed with it, delivered or not.</p>
      <ActionError lead="Not removed" error={removing.error} />
      <div class="row">
        <button class="primary" onClick={() => removing.run(remove)}>
          Remove the watch
        </button>
        <button onClick={onClose}>Keep it</button>
      </div>
    </Dialog>
  );
}

export function Watches(): VNode {
  const watches = useApi('GET /v1/watches');
  const [toRemove, setToRemove] = useState<Watch>();
  const columns: Column<Watch>[] = [
    { title: 'Target', cell: ({ target }) => <ValueLink value={target} /> },
    { title: 'Schedule', cell: ({ interval }) => every(interval) },
    { title: 'Last run', cell: ({ last_run_at }) => <Time at={last_run_at} relative /> },
    {
      title: 'Last error',
      cell: ({ last_error }) => last_error && <div class="prose muted">{last_error}</div>,
    },
    {
      title: 'Actions',
      cell: (watch) => (
        <div class="controls">
          <a href={`/ui/data?tab=watches&watch=${watch.id}`}>Events</a>
          <button aria-label={`Remove ${watch.target}`} onClick={() => setToRemove(watch)}>
            Remove
          </button>
        </div>
      ),
    },
  ];
  const empty = (
    <Empty title="Nothing is watched">
      Add a domain or a network above, to record its new names, addresses and listings. That takes a writer
      key.
    </Empty>
  );
  const records = watches.data?.data.records ?? [];
  return (
    <>
      <NewWatch />
      <Card title="Watches" flush>
        <Loaded query={watches}>{() => <Table columns={columns} rows={records} empty={empty} />}</Loaded>
      </Card>
      {records.length > 0 && (
        <Events targets={Object.fromEntries(records.map(({ id, target }) => [id, target]))} />
      )}
      {toRemove && <RemoveDialog watch={toRemove} onClose={() => setToRemove(undefined)} />}
    </>
  );
}
