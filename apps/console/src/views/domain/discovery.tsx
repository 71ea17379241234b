import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { DiscoveryProgress } from '#api';
import { gateway, toError } from '../../api/client.js';
import { refreshAll } from '../../api/use-query.js';
import { Card } from '../../ui/page.js';
import { Failed, Loading } from '../../ui/states.js';
import { type Column, Table } from '../../ui/table.js';
import { Badge, count } from '../../ui/values.js';

const TONES = { running: 'accent', done: 'good', failed: 'bad', off: 'neutral' } as const;
const TITLES: Record<string, string> = { crtsh: 'crt.sh', certspotter: 'Cert Spotter', dns: 'DNS lookups' };

const figure = (number: number | null): string => (typeof number === 'number' ? count(number) : '–');

const COLUMNS: Column<DiscoveryProgress>[] = [
  { title: 'Source', cell: ({ source }) => TITLES[source] ?? source },
  { title: 'State', cell: ({ state }) => <Badge tone={TONES[state]}>{state}</Badge> },
  { title: 'Found', numeric: true, cell: (progress) => figure(progress.found) },
  { title: 'New', numeric: true, cell: (progress) => figure(progress.new) },
  { title: 'Note', cell: ({ error, warning }) => error || warning },
];

/** Runs a discovery for as long as it is drawn. */
export function Discovery({ domain, onClose }: { domain: string; onClose: () => void }): VNode {
  const [sources, setSources] = useState<Record<string, DiscoveryProgress>>({});
  const [end, setEnd] = useState<{ error?: Error }>();

  useEffect(() => {
    const controller = new AbortController();
    async function follow(): Promise<void> {
      const call = { path: { domain }, signal: controller.signal };
      for await (const progress of gateway().stream('POST /v1/discover/{domain}', call)) {
        setSources((old) => ({ ...old, [progress.source]: progress }));
      }
    }
    void follow()
      .then(
        () => setEnd({}),
        (error: unknown) => setEnd({ error: toError(error) }),
      )
      // What arrived before a failure or a stop is stored too.
      .finally(refreshAll);
    return () => controller.abort();
  }, [domain]);

  const rows = Object.values(sources);
  return (
    <Card
      title="Discovery"
      flush
      actions={
        <>
          {!end && <span class="spinner" />}
          <button onClick={onClose}>{end ? 'Dismiss' : 'Stop'}</button>
        </>
      }
    >
      {rows.length > 0 ? <Table columns={COLUMNS} rows={rows} /> : !end && <Loading label="Starting" />}
      {end?.error && <Failed error={end.error} />}
    </Card>
  );
}
