import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Import } from '#api';
import { gateway } from '../../api/client.js';
import { useAction } from '../../api/use-action.js';
import { refreshAll, useApi } from '../../api/use-query.js';
import { useParam } from '../../location.js';
import { ActionError } from '../../ui/action-error.js';
import { CursorPager, useCursors } from '../../ui/cursor-pager.js';
import { Dialog } from '../../ui/dialog.js';
import { FilterChip, PAGE_SIZE } from '../../ui/filters.js';
import { Card } from '../../ui/page.js';
import { Empty, Loaded } from '../../ui/states.js';
import { type Column, Table } from '../../ui/table.js';
import { Badge, count, plural, Time, type Tone } from '../../ui/values.js';

const TONES: Record<Import['state'], Tone> = {
  running: 'accent',
  stream: 'accent',
  done: 'good',
  failed: 'bad',
  undoing: 'warn',
  undone: 'neutral',
  forgotten: 'neutral',
};

const titleOf = ({ file, id }: Import): string => file ?? `import ${id}`;

const COLUMNS: Column<Import>[] = [
  {
    title: 'Import',
    cell: ({ id, file, format, replaces }) => (
      <div class="prose">
        <strong>{file ?? 'Unnamed'}</strong> <span class="muted">{format}</span>
        <small class="below mono">
          {id}
          {replaces && ` replaces ${replaces}`}
        </small>
      </div>
    ),
  },
  {
    title: 'Source',
    cell: ({ source }) =>
      source && <a href={`/ui/data?tab=imports&source=${encodeURIComponent(source)}`}>{source}</a>,
  },
  {
    title: 'Visible to',
    cell: ({ customer, tlp }) => `${customer ?? 'everyone'}${tlp === 'white' ? '' : ` (${tlp})`}`,
  },
  {
    title: 'Started',
    cell: ({ started_at, key_id }) => (
      <div class="unbroken">
        <Time at={started_at} relative />
        <small class="below">{key_id ? `by key ${key_id}` : 'by Recon'}</small>
      </div>
    ),
  },
  {
    title: 'State',
    cell: ({ state, error }) => (
      <div class="prose">
        <Badge tone={TONES[state]}>{state}</Badge>
        {error && <small class="below">{error}</small>}
      </div>
    ),
  },
  { title: 'Accepted', numeric: true, cell: ({ accepted }) => count(accepted) },
  { title: 'New', numeric: true, cell: ({ added }) => count(added) },
  { title: 'Skipped', numeric: true, cell: ({ skipped }) => count(skipped) },
];

function UndoDialog({ chosen, onClose }: { chosen: Import; onClose: () => void }): VNode {
  const undoing = useAction();
  async function undo(): Promise<void> {
    await gateway().request('DELETE /v1/imports/{id}', { path: { id: chosen.id } });
    onClose();
    refreshAll();
  }
  return (
    <Dialog title={`Undo ${titleOf(chosen)}?`} onClose={onClose}>
      <p>
        Every answer will be as if its {plural(chosen.accepted, 'record')} had never been imported. What other
        imports said stays. To get them back, import the file again.
      </p>
      <ActionError lead="Not undone" error={undoing.error} />
      <div class="row">
        <button class="primary" aria-busy={undoing.busy} onClick={() => undoing.run(undo)}>
          {undoing.busy && <span class="spinner" />}
          Undo the import
        </button>
        <button onClick={onClose}>Keep it</button>
      </div>
    </Dialog>
  );
}

export function ImportList(): VNode {
  const [source] = useParam('source');
  const cursors = useCursors(source);
  const imports = useApi('GET /v1/imports', { query: { source, limit: PAGE_SIZE, cursor: cursors.cursor } });
  const [toUndo, setToUndo] = useState<Import>();
  const actions: Column<Import> = {
    title: 'Actions',
    cell: (one) =>
      one.undo_until !== null && (
        <button aria-label={`Undo ${titleOf(one)}`} onClick={() => setToUndo(one)}>
          Undo
        </button>
      ),
  };
  const empty = (
    <Empty title={source ? 'No import has this source' : 'No imports yet'}>
      A key sees the imports that it made. <a href="/ui/data?tab=import">Import a file</a>.
    </Empty>
  );
  return (
    <>
      <Card title="Imports" flush actions={<FilterChip name="source" label="Source" />}>
        <Loaded query={imports}>
          {({ data, _meta }) => (
            <>
              <Table columns={[...COLUMNS, actions]} rows={data.records} empty={empty} />
              <CursorPager cursors={cursors} next={_meta.next_cursor} />
            </>
          )}
        </Loaded>
      </Card>
      {toUndo && <UndoDialog chosen={toUndo} onClose={() => setToUndo(undefined)} />}
    </>
  );
}
