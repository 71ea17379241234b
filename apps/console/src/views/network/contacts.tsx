import type { VNode } from 'preact';
import type { Contact } from '#api';
import { MailLink, TeamLink } from '../../ui/links.js';
import { Card } from '../../ui/page.js';
import { Empty } from '../../ui/states.js';
import { Badge } from '../../ui/values.js';
import './network.css';

const TYPES = { team: 'Response team', abuse_mailbox: 'Abuse mailbox', national_team: 'National team' };

export function Contacts({ contacts = [] }: { contacts?: Contact[] }): VNode {
  return (
    <Card title="Whom to notify">
      {contacts.length === 0 ? (
        <Empty title="No contact is known">
          <a href="/ui/data">Import</a> a team directory, or WHOIS or RDAP records.
        </Empty>
      ) : (
        <ol class="contacts">
          {contacts.map(({ type, name, email, reason }) => (
            <li>
              <div class="row">
                <strong>{name && type !== 'abuse_mailbox' ? <TeamLink name={name} /> : name}</strong>
                <Badge>{TYPES[type]}</Badge>
                {email && <MailLink email={email} />}
              </div>
              <p class="muted">Because {reason}.</p>
            </li>
          ))}
        </ol>
      )}
    </Card>
  );
}
