import type { VNode } from 'preact';
import type { CompanyDefinition, CompanyTree } from '#api';
import { useApi } from '../../api/use-query.js';
import { AsLink, CompanyLink, DomainLink, ValueLink } from '../../ui/links.js';
import { Card, Facts } from '../../ui/page.js';
import { ShortList } from '../../ui/short-list.js';
import { Loaded } from '../../ui/states.js';
import { Rating } from './grades.js';

function Tree({ branches }: { branches: readonly CompanyTree[] }): VNode {
  return (
    <ul class="tree">
      {branches.map(({ guid, name, industry, rating, children }) => (
        <li key={guid}>
          <div>
            <span>
              <CompanyLink guid={guid} name={name} /> <small class="muted">{industry}</small>
            </span>
            <Rating rating={rating} />
          </div>
          {children.length > 0 && <Tree branches={children} />}
        </li>
      ))}
    </ul>
  );
}

const seeds = (items: VNode[]): VNode =>
  items.length > 0 ? <ShortList limit={12} items={items} /> : <span class="muted">none</span>;

export function Structure({ guid, definition }: { guid: string; definition: CompanyDefinition }): VNode {
  const { domains, cidrs, asns, registry_names: names } = definition;
  return (
    <div class="columns">
      <Card title="Company tree">
        <Loaded query={useApi('GET /ratings/v1/companies/{guid}/company-tree', { path: { guid } })}>
          {(root) => <Tree branches={[root]} />}
        </Loaded>
      </Card>
      <Card title="Definition">
        <Facts
          items={{
            Domains: seeds(
              domains.map((seed) => <DomainLink name={typeof seed === 'string' ? seed : seed.domain} />),
            ),
            Networks: seeds(
              cidrs.map((seed) => <ValueLink value={typeof seed === 'string' ? seed : seed.cidr} />),
            ),
            'AS numbers': seeds(asns.map((asn) => <AsLink asn={asn} />)),
            'Registry names': seeds(names.map((name) => <span>{name}</span>)),
          }}
        />
      </Card>
    </div>
  );
}
