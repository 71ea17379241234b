import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { SourceRun } from '#api';
import { gateway } from '../../api/client.js';
import { useAction } from '../../api/use-action.js';
import { refreshAll } from '../../api/use-query.js';
import { Dialog } from '../../ui/dialog.js';
import { ActionError } from '../../ui/action-error.js';
import { Notice } from '../../ui/states.js';
import { ImportReport } from './import-report.js';

function Outcome({ run }: { run: SourceRun }): VNode {
  if (run.outcome === 'imported') return <ImportReport report={run} />;
  if (run.outcome === 'unchanged')
    return <Notice tone="good">Nothing has changed since the last run.</Notice>;
  return (
    <Notice tone="bad">
      <span class="prose">The run failed: {run.error}</span>
    </Notice>
  );
}

export function SourceControls({ name, enabled }: { name: string; enabled: boolean }): VNode {
  const [run, setRun] = useState<SourceRun>();
  const switching = useAction();
  const running = useAction();
  const verb = enabled ? 'Disable' : 'Enable';

  async function toggle(): Promise<void> {
    await gateway().request(enabled ? 'POST /v1/sources/disable' : 'POST /v1/sources/enable', {
      body: { names: [name] },
    });
    refreshAll();
  }
  async function runNow(): Promise<void> {
    setRun(await gateway().record('POST /v1/sources/{name}/run', { path: { name } }));
    refreshAll();
  }

  return (
    <div class="source-controls">
      <div class="controls">
        <button aria-label={`${verb} ${name}`} onClick={() => switching.run(toggle)}>
          {verb}
        </button>
        <button aria-label={`Run ${name}`} aria-busy={running.busy} onClick={() => running.run(runNow)}>
          {running.busy && <span class="spinner" />}
          Run
        </button>
      </div>
      <ActionError lead="Not changed" error={switching.error} />
      <ActionError lead="Not run" error={running.error} />
      {run && (
        <Dialog title={`Run of ${name}`} onClose={() => setRun(undefined)}>
          <Outcome run={run} />
        </Dialog>
      )}
    </div>
  );
}
