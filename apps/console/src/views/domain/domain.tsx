import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { apiKey, askingForKey } from '../../api/key.js';
import { useApi } from '../../api/use-query.js';
import { useParam } from '../../location.js';
import { DomainLink } from '../../ui/links.js';
import { Card, Page } from '../../ui/page.js';
import { Empty, Failed, Loading, Notice, PartialNotice } from '../../ui/states.js';
import { Tabs } from '../../ui/tabs.js';
import { plural } from '../../ui/values.js';
import { Contacts } from '../network/contacts.js';
import { LoadedLookup } from '../network/lookup.js';
import { Registration } from '../network/registration.js';
import { Discovery } from './discovery.js';
import { DnsRecords } from './dns-records.js';
import './domain.css';
import { NameDrawer } from './name-drawer.js';
import { NameTable } from './name-table.js';
import { Overview } from './overview.js';
import { useNames } from './use-names.js';
import { useParentDomain } from './use-parent-domain.js';

const TABS = [
  { id: 'names', label: 'Names' },
  { id: 'records', label: 'DNS records' },
  { id: 'owner', label: 'Owner and contacts' },
];

function Owner({ domain }: { domain: string }): VNode {
  return (
    <LoadedLookup query={useApi('GET /v1/names/{name}', { path: { name: domain } })}>
      {({ record }) => (
        <div class="columns">
          <Registration record={record} />
          <Contacts contacts={record.contacts} />
        </div>
      )}
    </LoadedLookup>
  );
}

export function Domain({ domain }: { domain: string }): VNode {
  const { data, error, loading, reload } = useNames(domain);
  const [tab, setTab] = useParam('tab', 'names');
  const [opened, setOpened] = useParam('name');
  const [run, setRun] = useState(0);
  const names = data?.names ?? [];
  const name = opened ? names.find((one) => one.name === opened) : undefined;
  const parent = useParentDomain(domain);

  const discover = (
    <button
      class="primary"
      title="Asks crt.sh and Cert Spotter about this domain, and resolves its names. Needs a writer key."
      onClick={() => (apiKey.value ? setRun(run + 1) : askingForKey.set(true))}
    >
      Discover
    </button>
  );
  const table =
    names.length > 0 ? (
      <NameTable domain={domain} names={names} loading={loading} />
    ) : (
      <Card>
        <Empty title="No names are known here">
          Discover asks crt.sh and Cert Spotter, which tells them the domain. Or{' '}
          <a href="/ui/data">import your own data</a>.
        </Empty>
      </Card>
    );

  return (
    <Page
      kind="Domain"
      title={domain}
      summary={
        parent && (
          <span>
            Under <DomainLink name={parent} />
          </span>
        )
      }
      actions={discover}
    >
      {run > 0 && <Discovery key={run} domain={domain} onClose={() => setRun(0)} />}
      {!data && <Card>{error ? <Failed error={error} retry={reload} /> : <Loading />}</Card>}
      {data && error && (
        <Notice tone="bad">
          This list of {plural(names.length, 'name')} may be incomplete: {error.message}.
          <button onClick={reload}>Try again</button>
        </Notice>
      )}
      <PartialNotice missing={data?.partial} retry={reload} />
      {names.length > 0 && (
        <Overview names={names} listingsUnknown={data?.partial?.includes('reputation') ?? false} />
      )}
      {data && <Tabs tabs={TABS} current={tab} onChange={setTab} />}
      {data &&
        (tab === 'records' ? (
          <DnsRecords name={domain} />
        ) : tab === 'owner' ? (
          <Owner domain={domain} />
        ) : (
          table
        ))}
      {name && <NameDrawer name={name} onClose={() => setOpened('')} />}
    </Page>
  );
}
