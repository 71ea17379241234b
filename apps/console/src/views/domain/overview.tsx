import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { Histogram, Shares } from '../../charts/bars.js';
import type { Bucket } from '../../charts/buckets.js';
import { setParams, useParam } from '../../location.js';
import { Card, Stats } from '../../ui/page.js';
import { Empty } from '../../ui/states.js';
import { count, Time } from '../../ui/values.js';
import { feedCount, type Name } from './names.js';

const TOP_PROVIDERS = 6;

function providersOf(names: readonly Name[]): Bucket[] {
  const totals = new Map<string, number>();
  for (const { latest } of names) {
    for (const provider of new Set(latest.map((one) => one.provider))) {
      if (provider) totals.set(provider, (totals.get(provider) ?? 0) + 1);
    }
  }
  return Array.from(totals, ([label, total]) => ({ label, total })).sort((a, b) => b.total - a.total);
}

/** `listingsUnknown` says that the reputation service did not answer, so no count of listed names is shown. */
export function Overview({
  names,
  listingsUnknown,
}: {
  names: readonly Name[];
  listingsUnknown: boolean;
}): VNode {
  const [chosen] = useParam('provider');
  const { providers, addresses, listed, newest, histogram } = useMemo(
    () => ({
      providers: providersOf(names),
      addresses: new Set(names.flatMap(({ latest }) => latest.map(({ address }) => address))).size,
      listed: names.filter(feedCount).length,
      newest: names.reduce((most, name) => Math.max(most, name.last_seen), 0),
      histogram: <Histogram times={names.map((name) => name.first_seen)} />,
    }),
    [names],
  );
  return (
    <>
      <Stats
        items={{
          Names: names.length,
          Addresses: addresses,
          Providers: providers.length,
          'Names listed now': listingsUnknown
            ? 'Unknown'
            : listed && <span class="alarm">{count(listed)}</span>,
          'Last seen': <Time at={newest} />,
        }}
      />
      <div class="columns">
        <Card title="Names discovered">{histogram}</Card>
        <Card
          title="Hosting by provider"
          actions={
            providers.length > TOP_PROVIDERS && (
              <span class="muted">
                Top {TOP_PROVIDERS} of {count(providers.length)}
              </span>
            )
          }
        >
          {providers.length === 0 ? (
            <Empty title="No provider is known">Import a routing table or a cloud’s ranges.</Empty>
          ) : (
            <Shares
              shares={providers.slice(0, TOP_PROVIDERS)}
              chosen={chosen}
              onChoose={(provider) => setParams({ provider, tab: '' })}
            />
          )}
        </Card>
      </div>
    </>
  );
}
