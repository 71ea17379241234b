import type { VNode } from 'preact';
import type { AnyLookup } from '#api';
import { apiKey } from '../../api/key.js';
import { CompanyLink, CountryLink, MailLink, PrefixLink } from '../../ui/links.js';
import { Card, Facts } from '../../ui/page.js';
import { Empty } from '../../ui/states.js';

const joined = (...parts: (string | undefined)[]): string => parts.filter(Boolean).join(' · ');

export function Registration({ record }: { record: AnyLookup }): VNode {
  const { holder, provider, location, allocation, companies, contacts } = record;
  const country = record.country ?? allocation?.country;
  const items = {
    Company: companies?.length
      ? companies.map((company) => (
          <div>
            <CompanyLink {...company} />
          </div>
        ))
      : contacts && !apiKey.value && <span class="muted">Shown with an API key</span>,
    Holder: joined(holder?.name, holder?.network_name),
    'Abuse mailbox': holder?.abuse_email && <MailLink email={holder.abuse_email} />,
    Provider: joined(provider?.name, provider?.service, provider?.region),
    Country: country && <CountryLink code={country} />,
    Location: joined(location?.city, location?.region),
    Allocation: allocation?.prefix && <PrefixLink prefix={allocation.prefix} />,
    Registry: joined(allocation?.rir?.toUpperCase(), allocation?.status, allocation?.date),
    'Special purpose': record.special_purpose,
  };
  return (
    <Card title="Ownership">
      {Object.values(items).some(Boolean) ? (
        <Facts items={items} />
      ) : (
        <Empty title="No registration is known">
          <a href="/ui/data">Import</a> a registry’s delegations, or WHOIS or RDAP records.
        </Empty>
      )}
    </Card>
  );
}
