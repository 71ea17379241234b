import type { VNode } from 'preact';
import type { Asset, Severity } from '#api';
import { pathTo } from '../../paths.js';
import { ChoiceFilter, FilterChip, WordsFilter } from '../../ui/filters.js';
import { AddressLink, CompanyLink, CountryLink, DomainLink } from '../../ui/links.js';
import { ShortList } from '../../ui/short-list.js';
import type { Column } from '../../ui/table.js';
import { Badge } from '../../ui/values.js';
import { SEVERITY_TONES } from './grades.js';
import { PagedList } from './paged-list.js';

const IMPORTANCE = 'combined_overrides.importance';
const PRODUCT = 'product.name-version';
const FILTERS = ['q', 'is_ip', IMPORTANCE, 'services', PRODUCT, 'tags_contains'];
const IMPORTANCES = { critical: 'Critical', high: 'High', medium: 'Medium', low: 'Low', none: 'None' };
const ORDERS = {
  '-combined_overrides.importance,is_ip': 'By importance',
  '-findings': 'By findings',
  asset: 'By name',
  ip_addresses: 'By address',
  hosted_by: 'By host',
  country: 'By country',
};

function columnsOf(guid: string): Column<Asset>[] {
  const link = (query: Record<string, string>, text: string, style = ''): VNode => (
    <a class={style} href={`${pathTo.company(guid)}?${new URLSearchParams(query).toString()}`}>
      {text}
    </a>
  );
  return [
    {
      title: 'Asset',
      cell: ({ asset, is_ip, origin_subsidiary: origin, tags }) => (
        <span class="several">
          {is_ip ? <AddressLink address={asset} /> : <DomainLink name={asset} />}
          {tags.map((tag) => link({ tags_contains: tag }, tag, 'badge neutral'))}
          {origin && (
            <small class="below">
              <CompanyLink {...origin} />
            </small>
          )}
        </span>
      ),
    },
    {
      title: 'Importance',
      cell: ({ combined_overrides: { importance } }) => (
        <Badge tone={['critical', 'high'].includes(importance) ? 'accent' : 'neutral'}>{importance}</Badge>
      ),
    },
    {
      title: 'Findings',
      cell: ({ asset, findings }) => (
        <ShortList
          limit={4}
          items={Object.entries(findings.counts_by_severity)
            .filter(([, found]) => found > 0)
            .map(([severity, found]) =>
              link(
                { tab: 'findings', 'assets.asset': asset },
                `${found} ${severity}`,
                `badge ${SEVERITY_TONES[severity as Severity]}`,
              ),
            )}
        />
      ),
    },
    {
      title: 'Addresses',
      cell: ({ is_ip, ip_addresses }) =>
        !is_ip && (
          <ShortList
            items={ip_addresses.map((address) => (
              <AddressLink address={address} />
            ))}
          />
        ),
    },
    {
      title: 'Hosting',
      cell: ({ hosted_by: host, country_code: code }) =>
        (host || code) && (
          <span class="several">
            {host && link({ q: host.name }, host.name)}
            {code && (
              <small class="below">
                <CountryLink code={code} />
              </small>
            )}
          </span>
        ),
    },
    {
      title: 'Services',
      cell: ({ services, products }) => (
        <ShortList
          limit={4}
          items={[
            ...services.map((service) => link({ services: service }, service, 'badge neutral')),
            ...products.map(({ product, version }) =>
              link({ [PRODUCT]: product }, `${product} ${version ?? ''}`),
            ),
          ]}
        />
      ),
    },
  ];
}

export function Assets({ guid }: { guid: string }): VNode {
  return (
    <PagedList
      noun="assets"
      route="GET /ratings/v1/companies/{guid}/assets"
      guid={guid}
      filters={FILTERS}
      orders={ORDERS}
      columns={columnsOf(guid)}
      advice={
        <>
          Give the company a domain, or <a href="/ui/data?tab=import">import</a> DNS records or scans of its
          networks.
        </>
      }
    >
      <WordsFilter label="Name, address, host or service" />
      <FilterChip name="services" label="Service" />
      <FilterChip name={PRODUCT} label="Product" />
      <FilterChip name="tags_contains" label="Tag" />
      <ChoiceFilter
        name="is_ip"
        label="Kind"
        unset="Any kind"
        choices={{ false: 'Names', true: 'Addresses' }}
      />
      <ChoiceFilter name={IMPORTANCE} label="Importance" unset="Any importance" choices={IMPORTANCES} />
    </PagedList>
  );
}
