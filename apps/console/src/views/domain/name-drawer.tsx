import type { VNode } from 'preact';
import { Timeline } from '../../charts/timeline.js';
import { Dialog } from '../../ui/dialog.js';
import { AddressLink, DomainLink } from '../../ui/links.js';
import { Card, Facts } from '../../ui/page.js';
import { Badge, Time } from '../../ui/values.js';
import { DnsRecords } from './dns-records.js';
import { Flags, Provider } from './name-cells.js';
import type { Name } from './names.js';

export function NameDrawer({ name, onClose }: { name: Name; onClose: () => void }): VNode {
  const lanes = name.history
    .toSorted((a, b) => a.from - b.from)
    .map((sighting) => {
      const { address, from, to, latest, feeds } = sighting;
      return {
        label: (
          <>
            <AddressLink address={address} /> {latest && <Badge tone="accent">Latest</Badge>}{' '}
            {feeds.length > 0 && <Badge tone="bad">Listed</Badge>}
          </>
        ),
        detail: <Provider sighting={sighting} />,
        spans: [{ from, to, tone: feeds.length > 0 ? 'bad' : latest ? 'accent' : 'neutral' } as const],
      };
    });
  return (
    <Dialog title={name.name} drawer onClose={onClose}>
      <Facts
        items={{
          Name: (
            <div class="row">
              <DomainLink name={name.name} />
              <Flags name={name} />
            </div>
          ),
          'Alias of': name.cname?.map((target, step) => (
            <>
              {step > 0 && ' → '}
              <DomainLink name={target} />
            </>
          )),
          Seen: (
            <>
              <Time at={name.first_seen} /> to <Time at={name.last_seen} />
            </>
          ),
          'Seen by': name.seen_by.join(', '),
          'Kinds of source': name.sources.join(', '),
        }}
      />
      {lanes.length > 0 && (
        <Card title="Addresses over time">
          <Timeline lanes={lanes} />
        </Card>
      )}
      <DnsRecords name={name.name} />
    </Dialog>
  );
}
