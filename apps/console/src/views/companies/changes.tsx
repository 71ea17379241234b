import type { VNode } from 'preact';
import type { InfrastructureChange } from '#api';
import { ChoiceFilter, WordsFilter } from '../../ui/filters.js';
import { CompanyLink, ValueLink } from '../../ui/links.js';
import type { Column } from '../../ui/table.js';
import { Badge, Time, type Tone } from '../../ui/values.js';
import { PagedList } from './paged-list.js';

const TONES: Record<string, Tone> = {
  ADDITION: 'good',
  RENEWAL: 'accent',
  EXPIRATION: 'warn',
  REMOVAL: 'bad',
};

const EVIDENCE: Record<string, string> = {
  AS_announcement: 'Announced by',
  Certificate_subject: 'In a certificate issued to',
  CIDR_network_description: 'Registered to',
  Domain_registrant: 'Registered to',
};

function Reason({ category, value }: InfrastructureChange['reasons'][number]): VNode {
  if (category === 'User_provided') return <div>In the company’s definition</div>;
  return (
    <div>
      {EVIDENCE[category] ?? category} <ValueLink value={value} />
    </div>
  );
}

const COLUMNS: Column<InfrastructureChange>[] = [
  { title: 'Date', cell: ({ change_date }) => <Time at={change_date} /> },
  {
    title: 'Change',
    cell: ({ infrastructure_change_type: type }) => <Badge tone={TONES[type]}>{type.toLowerCase()}</Badge>,
  },
  { title: 'Infrastructure', cell: ({ infrastructure }) => <ValueLink value={infrastructure} /> },
  { title: 'Company', cell: ({ company }) => <CompanyLink {...company} /> },
  {
    title: 'Evidence',
    cell: ({ reasons, source }) => (
      <div class="prose">
        {reasons.map((reason) => (
          <Reason {...reason} />
        ))}
        <small class="below">{source}</small>
      </div>
    ),
  },
  {
    title: 'Held',
    cell: ({ start_date: start, end_date: end }) => (end ? `${start} to ${end}` : `since ${start}`),
  },
];

export function Changes({ guid }: { guid: string }): VNode {
  return (
    <PagedList
      noun="changes"
      route="GET /ratings/v1/companies/{guid}/infrastructure/changes"
      guid={guid}
      filters={['q', 'infrastructure_type']}
      orders={{
        '-change_date': 'Newest first',
        change_date: 'Oldest first',
        company: 'By company',
        source: 'By source',
      }}
      columns={COLUMNS}
      advice="Add domains, networks or AS numbers to the company’s file, and import it again."
    >
      <WordsFilter label="Infrastructure, source or evidence" />
      <ChoiceFilter
        name="infrastructure_type"
        label="Kind"
        unset="Any kind"
        choices={{ domain: 'Domains', cidr: 'Networks' }}
      />
    </PagedList>
  );
}
