import type { VNode } from 'preact';
import type { Network } from '#api';
import { AsLink, PrefixLink } from '../../ui/links.js';
import { Card } from '../../ui/page.js';
import { Empty } from '../../ui/states.js';
import { Badge } from '../../ui/values.js';
import './network.css';

export function Origins({ network }: { network: Network }): VNode {
  return (
    <div class="row">
      {network.asns?.map((origin) => (
        <AsLink {...origin} />
      ))}
    </div>
  );
}

export function PrefixChain({ chain }: { chain: Network[] }): VNode {
  // Every chain ends in the default route, which says nothing.
  const routes = chain.filter(({ prefix }) => !prefix.endsWith('/0'));
  return (
    <Card title="Prefix chain">
      {routes.length === 0 ? (
        <Empty title="No route covers this">
          <a href="/ui/data">Import</a> a routing table to see who announces it.
        </Empty>
      ) : (
        <ol class="chain">
          {routes.map((network) => (
            <li>
              <div class="row">
                <PrefixLink prefix={network.prefix} />
                {network.sources?.map((source) => (
                  <Badge>{source}</Badge>
                ))}
              </div>
              <Origins network={network} />
            </li>
          ))}
        </ol>
      )}
    </Card>
  );
}
