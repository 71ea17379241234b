import type { VNode } from 'preact';
import type { Company } from '#api';
import { useApi } from '../../api/use-query.js';
import { navigate, useParam } from '../../location.js';
import { pathTo } from '../../paths.js';
import { DomainLink } from '../../ui/links.js';
import { NeedsKey } from '../../ui/needs-key.js';
import { Page, Stats } from '../../ui/page.js';
import { Empty, Loaded } from '../../ui/states.js';
import { Tabs } from '../../ui/tabs.js';
import { Badge, count, Time } from '../../ui/values.js';
import { Assets } from './assets.js';
import { Changes } from './changes.js';
import { Findings } from './findings.js';
import { Rating } from './grades.js';
import { Structure } from './structure.js';
import './companies.css';

const TABS = [
  { id: 'assets', label: 'Assets' },
  { id: 'findings', label: 'Findings' },
  { id: 'tree', label: 'Tree' },
  { id: 'changes', label: 'Changes' },
];

function useTotal(guid: string, list: 'assets' | 'findings'): string {
  const { data, error } = useApi(`GET /ratings/v1/companies/{guid}/${list}`, {
    path: { guid },
    query: { limit: 0 },
  });
  if (error) return 'unknown';
  return data ? count(data.count) : '…';
}

function Figures({ company }: { company: Company }): VNode {
  const former = company.ratings.find(({ rating }) => rating !== company.rating);
  const rating = (
    <span class="rating">
      <Rating rating={company.rating} />
      {company.rating !== null && (
        <small>{former ? `was ${former.rating} on ${former.rating_date}` : 'of 900'}</small>
      )}
    </span>
  );
  return (
    <Stats
      items={{
        Rating: rating,
        Assets: useTotal(company.guid, 'assets'),
        Findings: useTotal(company.guid, 'findings'),
        'IPv4 addresses': company.network_size_v4,
      }}
    />
  );
}

function Details({ company }: { company: Company }): VNode {
  const { guid, name, industry, primary_domain, parent_guid, customer, rating_date } = company;
  const [tab] = useParam('tab', 'assets');
  const panels = new Map([
    ['findings', <Findings guid={guid} />],
    ['tree', <Structure guid={guid} definition={company.definition} />],
    ['changes', <Changes guid={guid} />],
  ]);
  const summary = (
    <>
      {primary_domain && <DomainLink name={primary_domain} />}
      {industry && <span>{industry}</span>}
      {rating_date && (
        <span>
          Rated <Time at={rating_date} />
        </span>
      )}
      {parent_guid && <a href={`${pathTo.company(parent_guid)}?tab=tree`}>Parent company</a>}
      {customer && <Badge tone="accent">customer {customer}</Badge>}
    </>
  );
  return (
    <Page kind="Company" title={name} summary={summary}>
      <div class="company-figures">
        <Figures company={company} />
      </div>
      <Tabs tabs={TABS} current={tab} onChange={(id) => navigate(`${pathTo.company(guid)}?tab=${id}`)} />
      {panels.get(tab) ?? <Assets guid={guid} />}
    </Page>
  );
}

function LoadedCompany({ guid }: { guid: string }): VNode {
  const missing = (
    <Empty title="There is no such company">
      It was removed, or belongs to another customer. See <a href="/ui/companies">all companies</a>.
    </Empty>
  );
  return (
    <Loaded query={useApi('GET /ratings/v1/companies/{guid}', { path: { guid } })} empty={missing}>
      {(company) => <Details company={company} />}
    </Loaded>
  );
}

export function CompanyView({ guid }: { guid: string }): VNode {
  return (
    <NeedsKey role="reader" to="see a company">
      <LoadedCompany guid={guid} />
    </NeedsKey>
  );
}
