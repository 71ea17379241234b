import type { VNode } from 'preact';
import type { Finding } from '#api';
import { ChoiceFilter, FilterChip, WordsFilter } from '../../ui/filters.js';
import { ValueLink } from '../../ui/links.js';
import type { Column } from '../../ui/table.js';
import { Badge, Time } from '../../ui/values.js';
import { SEVERITIES, SEVERITY_TONES } from './grades.js';
import { PagedList } from './paged-list.js';

const VECTORS = {
  potentially_exploited: 'Potentially Exploited',
  dns_configuration: 'DNS Configuration',
  ssl_certificates: 'SSL Certificates',
  open_ports: 'Open Ports',
  vulnerabilities: 'Vulnerabilities',
};

const COLUMNS: Column<Finding>[] = [
  {
    title: 'Severity',
    cell: ({ severity, severity_category: category }) => (
      <Badge tone={SEVERITY_TONES[category]}>
        {severity} {category}
      </Badge>
    ),
  },
  {
    title: 'Finding',
    cell: ({ details }) =>
      details.remediations.map(({ message, remediation_tip: tip }) => (
        <div class="prose">
          {message}
          {tip && <small class="below">{tip}</small>}
        </div>
      )),
  },
  {
    title: 'Asset',
    cell: ({ assets, evidence_key: evidence }) =>
      assets.map(({ asset }) => (
        <div class="prose">
          <ValueLink value={asset} />
          {evidence !== asset && <small class="below">{evidence}</small>}
        </div>
      )),
  },
  { title: 'Risk', cell: ({ risk_vector_label }) => risk_vector_label },
  { title: 'First seen', cell: ({ first_seen }) => <Time at={first_seen} /> },
  { title: 'Last seen', cell: ({ last_seen }) => <Time at={last_seen} /> },
];

export function Findings({ guid }: { guid: string }): VNode {
  return (
    <PagedList
      noun="findings"
      route="GET /ratings/v1/companies/{guid}/findings"
      guid={guid}
      filters={['q', 'severity_category', 'risk_vector', 'assets.asset']}
      orders={{ '-severity': 'By severity', '-first_seen': 'Newest first', 'assets.asset': 'By asset' }}
      columns={COLUMNS}
      advice={
        <>
          Recon never scans. <a href="/ui/data?tab=import">Import</a> blocklists, or the output of nmap, httpx
          or nuclei, to check these assets.
        </>
      }
    >
      <WordsFilter label="Asset or words" />
      <FilterChip name="assets.asset" label="Asset" />
      <ChoiceFilter name="severity_category" label="Severity" unset="Any severity" choices={SEVERITIES} />
      <ChoiceFilter name="risk_vector" label="Risk" unset="Any risk" choices={VECTORS} />
    </PagedList>
  );
}
