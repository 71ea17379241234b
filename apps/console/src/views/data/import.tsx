import type { VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { Card } from '../../ui/page.js';
import { ActionError } from '../../ui/action-error.js';
import { Badge, plural } from '../../ui/values.js';
import { ImportOptions } from './import-options.js';
import { ImportReport } from './import-report.js';
import { choose, dismiss, importAll, isWaiting, type Upload, uploads } from './uploads.js';
import './import.css';

const BYTES = new Intl.NumberFormat('en', {
  notation: 'compact',
  style: 'unit',
  unit: 'byte',
  unitDisplay: 'narrow',
});

function DropZone(): VNode {
  const picker = useRef<HTMLInputElement>(null);
  const [over, setOver] = useState(false);
  function hover(event: DragEvent): void {
    event.preventDefault();
    setOver(event.type === 'dragover');
    if (event.type === 'drop') choose(event.dataTransfer?.files ?? []);
  }
  function picked({ currentTarget: input }: { currentTarget: HTMLInputElement }): void {
    choose(input.files ?? []);
    // So that the same file can be picked again.
    input.value = '';
  }
  return (
    <div class={over ? 'drop-zone over' : 'drop-zone'} onDragOver={hover} onDragLeave={hover} onDrop={hover}>
      <h2>Drop files here</h2>
      <p class="muted">DNS records, blocklists, routes, scans, companies or teams, compressed or not.</p>
      <button type="button" onClick={() => picker.current?.click()}>
        Choose files
      </button>
      <input ref={picker} type="file" multiple hidden onChange={picked} />
    </div>
  );
}

function Progress({ upload: { file, sent, report, error } }: { upload: Upload }): VNode {
  if (report) return <ImportReport report={report} />;
  if (error) {
    return (
      <div class="stack">
        <ActionError lead="Not imported" error={error} />
        <p class="muted">Put that right, under Options if it names one, and press Import again.</p>
      </div>
    );
  }
  if (sent === undefined) return <p class="muted">Ready to import.</p>;
  return (
    <label class="progress">
      {sent < 1 ? `Sending, ${Math.floor(sent * 100)}%` : 'Storing the records…'}
      {sent < 1 ? <progress aria-label={file.name} value={sent} /> : <span class="spinner" />}
    </label>
  );
}

function submit(event: Event & { currentTarget: HTMLFormElement }): void {
  event.preventDefault();
  const filledIn = [...new FormData(event.currentTarget)].filter(([, value]) => value !== '');
  void importAll(Object.fromEntries(filledIn) as Record<string, string>);
}

export function Import(): VNode {
  const all = uploads.use();
  const waiting = all.filter(isWaiting).length;
  const busy = all.some(({ sent }) => sent !== undefined);
  return (
    <>
      <Card>
        <form class="stack" onSubmit={submit}>
          <DropZone />
          <ImportOptions />
          <div class="row">
            <button class="primary" disabled={busy || waiting === 0}>
              {waiting > 0 ? `Import ${plural(waiting, 'file')}` : 'Import'}
            </button>
          </div>
        </form>
      </Card>
      {all.map((upload) => (
        <Card
          key={upload.id}
          title={upload.file.name}
          actions={
            <>
              <span class="muted">{BYTES.format(upload.file.size).replace('BB', 'GB')}</span>
              <span role="status">
                {upload.report && (
                  <Badge tone={upload.report.problems.length > 0 ? 'warn' : 'good'}>
                    {upload.report.id ? 'imported' : 'dry run'}
                  </Badge>
                )}
              </span>
              <button
                class="quiet"
                aria-label={`Dismiss ${upload.file.name}`}
                disabled={upload.sent !== undefined}
                onClick={() => dismiss(upload)}
              >
                ✕
              </button>
            </>
          }
        >
          <Progress upload={upload} />
        </Card>
      ))}
    </>
  );
}
