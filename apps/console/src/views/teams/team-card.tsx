import type { VNode } from 'preact';
import type { Team } from '#api';
import { CountryLink, MailLink, ValueLink } from '../../ui/links.js';
import { Card, Facts } from '../../ui/page.js';
import { ShortList } from '../../ui/short-list.js';
import { Badge } from '../../ui/values.js';

/** Directories are written by others, so an address of any other scheme stays text. */
function Website({ address }: { address: string }): VNode {
  if (!/^https?:\/\//i.test(address) || !URL.canParse(address)) return <span>{address}</span>;
  return (
    <a href={address} target="_blank" rel="noopener noreferrer">
      {address}
    </a>
  );
}

const listed = (items: VNode[]): VNode | false => items.length > 0 && <ShortList limit={6} items={items} />;

export function TeamCard({ team }: { team: Team }): VNode {
  const all = (...properties: string[]): string[] => properties.flatMap((property) => team[property] ?? []);
  const lines = (...properties: string[]): string => all(...properties).join('\n');
  const [name, official] = new Set(all('short-team-name', 'official-team-name'));
  const answersFor = [
    ...all('-recon-domains'),
    ...all('-recon-asns').map((asn) => `AS${asn}`),
    ...all('-recon-networks'),
  ];
  const heading = (
    <>
      {team['-recon-national'] === 'true' && <Badge tone="accent">national</Badge>}
      {all('country-code').map((code) => (
        <CountryLink code={code} />
      ))}
    </>
  );
  return (
    <Card title={name} actions={heading}>
      <Facts
        items={{
          Name: official,
          Email: listed(all('email').map((email) => <MailLink email={email} />)),
          Phone: lines('phone-numbers'),
          Website: listed(all('website').map((address) => <Website address={address} />)),
          Hours: lines('operating-hours'),
          Keys: listed(all('enckeys').map((key) => <span class="mono">{key}</span>)),
          Address: lines('postal-address'),
          Host: lines('host'),
          Constituency: lines('constituency', 'constituency-description'),
          'Also serves': listed(all('additional-country-code').map((code) => <CountryLink code={code} />)),
          'Answers for': listed(answersFor.map((value) => <ValueLink value={value} />)),
          Source: lines('source-name'),
        }}
      />
    </Card>
  );
}
