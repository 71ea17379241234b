import type { VNode } from 'preact';
import type { PortfolioCompany } from '#api';
import { WordsFilter } from '../../ui/filters.js';
import { CompanyLink, DomainLink } from '../../ui/links.js';
import { NeedsKey } from '../../ui/needs-key.js';
import { Page } from '../../ui/page.js';
import type { Column } from '../../ui/table.js';
import { Badge, count } from '../../ui/values.js';
import { Rating } from './grades.js';
import { PagedList } from './paged-list.js';

const COLUMNS: Column<PortfolioCompany>[] = [
  {
    title: 'Company',
    cell: ({ guid, name, parent_guid, customer }) => (
      <span class="row">
        <CompanyLink guid={guid} name={name} />
        {parent_guid && <Badge>subsidiary</Badge>}
        {customer && <Badge tone="accent">customer {customer}</Badge>}
      </span>
    ),
  },
  { title: 'Rating', cell: ({ rating }) => <Rating rating={rating} /> },
  { title: 'Domain', cell: ({ primary_domain }) => primary_domain && <DomainLink name={primary_domain} /> },
  { title: 'Industry', cell: ({ industry }) => industry?.name },
  { title: 'IPv4 addresses', numeric: true, cell: ({ network_size_v4 }) => count(network_size_v4) },
];

const ORDERS = {
  name: 'By name',
  rating: 'Lowest rating first',
  '-rating': 'Highest rating first',
  '-network_size_v4': 'Largest network first',
};

export function Companies(): VNode {
  return (
    <Page
      title="Companies"
      summary="Each company’s infrastructure, worked out from its domains, networks and AS numbers."
    >
      <NeedsKey role="reader" to="see companies">
        <PagedList
          noun="companies"
          route="GET /ratings/v2/portfolio"
          filters={['q']}
          orders={ORDERS}
          columns={COLUMNS}
          filteredAdvice="To look up anything else, search for a whole domain, an address, a prefix or an AS number."
          advice={
            <>
              Write a file like <code>examples/companies.yaml</code>, and{' '}
              <a href="/ui/data?tab=import">import it</a>.
            </>
          }
        >
          <WordsFilter label="Name or main domain" />
        </PagedList>
      </NeedsKey>
    </Page>
  );
}
