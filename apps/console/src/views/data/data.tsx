import type { VNode } from 'preact';
import { refreshAll } from '../../api/use-query.js';
import { navigate, useParam } from '../../location.js';
import { NeedsKey } from '../../ui/needs-key.js';
import { Page } from '../../ui/page.js';
import { Tabs } from '../../ui/tabs.js';
import { Feeds } from './feeds.js';
import { ImportList } from './import-list.js';
import { Import } from './import.js';
import { Services } from './services.js';
import { Sources } from './sources.js';
import { Watches } from './watches.js';

const TABS = [
  {
    id: 'status',
    label: 'Status',
    panel: (
      <>
        <Feeds />
        <Services />
      </>
    ),
  },
  { id: 'sources', label: 'Sources', panel: <Sources /> },
  {
    id: 'watches',
    label: 'Watches',
    panel: (
      <NeedsKey role="reader" to="see watches">
        <Watches />
      </NeedsKey>
    ),
  },
  {
    id: 'import',
    label: 'Upload',
    panel: (
      <NeedsKey role="writer" to="import files">
        <Import />
      </NeedsKey>
    ),
  },
  {
    id: 'imports',
    label: 'Imports',
    panel: (
      <NeedsKey role="writer" to="see imports">
        <ImportList />
      </NeedsKey>
    ),
  },
] as const;

export function Data(): VNode {
  const [tab] = useParam('tab');
  const { id, panel } = TABS.find((one) => one.id === tab) ?? TABS[0];
  return (
    <Page title="Data" actions={id !== 'import' && <button onClick={refreshAll}>Refresh</button>}>
      <Tabs tabs={TABS} current={id} onChange={(next) => navigate(`/ui/data?tab=${next}`)} />
      <div class="stack listing" key={id}>
        {panel}
      </div>
    </Page>
  );
}
