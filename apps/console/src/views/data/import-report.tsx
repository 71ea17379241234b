import type { VNode } from 'preact';
import type { ImportReport as Report } from '#api';
import { Stats } from '../../ui/page.js';
import { Notice } from '../../ui/states.js';
import { type Column, Table } from '../../ui/table.js';
import { count } from '../../ui/values.js';

const COLUMNS: Column<Report['problems'][number]>[] = [
  { title: 'Line', numeric: true, cell: ({ line }) => count(line) },
  { title: 'Why it was skipped', cell: ({ reason }) => <span class="prose">{reason}</span> },
];

export function ImportReport({ report }: { report: Report }): VNode {
  const { id, format, source, accepted, added, retired, skipped, truncated, problems, warnings } = report;
  return (
    <div class="stack">
      {!id && (
        <Notice tone="accent">Nothing was stored. These are the counts that importing it would give.</Notice>
      )}
      {truncated && (
        <Notice>
          The file is cut short. Its whole records were kept; import a complete copy for the rest.
        </Notice>
      )}
      {warnings.map((warning) => (
        <Notice>{`${warning[0]!.toUpperCase()}${warning.slice(1)}.`}</Notice>
      ))}
      <Stats items={{ Accepted: accepted, New: added, Retired: retired || undefined, Skipped: skipped }} />
      {problems.length > 0 && (
        <div class="card problems" role="region" aria-label="Problems" tabIndex={0}>
          <Table columns={COLUMNS} rows={problems} />
        </div>
      )}
      <p class="muted">
        {format && (
          <>
            Read as <code>{format}</code>
          </>
        )}
        {source && (
          <>
            {' '}
            into <code>{source}</code>
          </>
        )}
        {skipped > problems.length && `. Only the first ${count(problems.length)} problems are listed.`}
      </p>
      {id && (
        <p class="muted">
          It is import <code>{id}</code>, which <a href="/ui/data?tab=imports">can be undone</a>.
        </p>
      )}
    </div>
  );
}
