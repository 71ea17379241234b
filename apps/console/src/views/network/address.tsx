import type { VNode } from 'preact';
import type { Listing } from '#api';
import { useApi } from '../../api/use-query.js';
import { Timeline } from '../../charts/timeline.js';
import { CursorPager, useCursors } from '../../ui/cursor-pager.js';
import { FeedLink, PrefixLink } from '../../ui/links.js';
import { Card, Page } from '../../ui/page.js';
import { Badge, count, plural } from '../../ui/values.js';
import { Contacts } from './contacts.js';
import { AsOf, LoadedLookup, PAGE_SIZE, useAsOf } from './lookup.js';
import { PrefixChain } from './prefix-chain.js';
import { Registration } from './registration.js';
import { HostedNames, ListingState, NoListings } from './tables.js';

function Verdict({ listings, date }: { listings: Listing[]; date: string }): VNode {
  const current = listings.filter((listing) => listing.current).length;
  const when = date ? `on ${date}` : 'now';
  if (current > 0)
    return (
      <Badge tone="bad">
        Listed by {plural(current, 'feed')} {when}
      </Badge>
    );
  return listings.length > 0 ? (
    <Badge tone="warn">Once listed, but not {when}</Badge>
  ) : (
    <Badge>Not listed {when}</Badge>
  );
}

function Listings({ listings }: { listings?: Listing[] }): VNode {
  const lanes = listings?.map((listing) => ({
    label: (
      <>
        <FeedLink name={listing.name} /> <ListingState {...listing} />
      </>
    ),
    detail: (
      <>
        {listing.category} <PrefixLink prefix={listing.prefix} />
      </>
    ),
    spans: (listing.periods ?? [listing]).map((period) => ({
      from: period.first_seen,
      to: period.last_seen,
      tone:
        listing.current && period.last_seen >= listing.last_seen ? ('bad' as const) : ('neutral' as const),
    })),
  }));
  return (
    <Card title="Listings over time">
      {lanes?.length ? <Timeline lanes={lanes} /> : <NoListings listings={listings} />}
    </Card>
  );
}

export function Address({ address }: { address: string }): VNode {
  const { date, at } = useAsOf();
  const cursors = useCursors(date);
  const query = useApi('GET /v1/ip/{address}', {
    path: { address },
    query: { at, limit: PAGE_SIZE, cursor: cursors.cursor },
  });
  const known = query.data?.data.records[0];
  return (
    <Page
      kind="Address"
      title={known?.address ?? address}
      summary={known?.reputation && <Verdict listings={known.reputation} date={date} />}
      actions={<AsOf />}
    >
      <LoadedLookup query={query}>
        {({ record, meta, networks }) => (
          <div class="with-aside">
            <div class="stack">
              <Listings listings={record.reputation} />
              <Card
                title="Names hosted"
                flush
                actions={record.names_total ? <Badge>{count(record.names_total)}</Badge> : undefined}
              >
                <HostedNames record={record} />
                <CursorPager cursors={cursors} next={meta.next_cursor} />
              </Card>
            </div>
            <div class="stack">
              {record.prefixes && <PrefixChain chain={networks(record.prefixes)} />}
              <Registration record={record} />
              <Contacts contacts={record.contacts} />
            </div>
          </div>
        )}
      </LoadedLookup>
    </Page>
  );
}
