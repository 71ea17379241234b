import type { VNode } from 'preact';
import type { WatchEvent } from '#api';
import { useApi } from '../../api/use-query.js';
import { navigate, useLocation, useParam } from '../../location.js';
import { ChoiceFilter, type Choices, PAGE_SIZE, UrlPager, useOffset } from '../../ui/filters.js';
import { FeedLink, ValueLink } from '../../ui/links.js';
import { Card } from '../../ui/page.js';
import { ShortList } from '../../ui/short-list.js';
import { Empty, Loaded, Notice } from '../../ui/states.js';
import { type Column, Table } from '../../ui/table.js';
import { Badge, count, Time } from '../../ui/values.js';

/** The API gives events oldest first, and this many at most. */
const BATCH = 1000;

const links = (values: string[]): VNode => (
  <ShortList
    items={values.map((value) => (
      <ValueLink value={value} />
    ))}
  />
);

function Details({ previous, feed, prefix, delivery }: WatchEvent): VNode {
  return (
    <span class="several">
      {previous.length > 0 && <>was {links(previous)}</>}
      {feed && (
        <span>
          <FeedLink name={feed} /> lists {prefix && <ValueLink value={prefix} />}
        </span>
      )}
      {delivery && (
        <small class="below">
          Webhook {delivery.state}
          {delivery.last_error && `: ${delivery.last_error}`}
        </small>
      )}
    </span>
  );
}

const COLUMNS: Column<WatchEvent>[] = [
  { title: 'When', cell: ({ at }) => <Time at={at} relative /> },
  {
    title: 'Event',
    cell: ({ type }) => (
      <Badge tone={type === 'new_listing' ? 'bad' : 'accent'}>{type.replaceAll('_', ' ')}</Badge>
    ),
  },
  { title: 'Names', cell: ({ names }) => links(names) },
  { title: 'Addresses', cell: ({ addresses }) => links(addresses) },
  { title: 'Details', cell: (event) => <Details {...event} /> },
  { title: 'Watch', cell: ({ target }) => <ValueLink value={target} /> },
];

export function Events({ targets }: { targets: Choices }): VNode {
  const { pathname } = useLocation();
  const [watch] = useParam('watch');
  const [after] = useParam('after');
  const offset = useOffset();
  const query = { limit: BATCH, cursor: after || undefined };
  const events = useApi(watch ? 'GET /v1/watches/{id}/events' : 'GET /v1/events', {
    path: { id: watch },
    query,
  });
  const startAfter = (cursor: string): void =>
    navigate(`${pathname}?${new URLSearchParams({ tab: 'watches', watch, after: cursor }).toString()}`);
  const later = events.data?._meta.next_cursor;
  const empty = (
    <Empty title="No events yet">
      What was known when a watch began raises none. Refresh after the next import or run.
    </Empty>
  );
  return (
    <>
      {(later || after) && (
        <Notice tone="accent">
          <span>
            Events are read {count(BATCH)} at a time.{' '}
            {later ? 'There are later ones than these.' : 'These are the latest.'}
          </span>
          <span class="row">
            {after && <button onClick={() => startAfter('')}>Earliest events</button>}
            {later && <button onClick={() => startAfter(later)}>Later events</button>}
          </span>
        </Notice>
      )}
      <Card
        title="Events"
        flush
        actions={<ChoiceFilter name="watch" label="Watch" unset="Every watch" choices={targets} />}
      >
        <Loaded query={events}>
          {({ data: { records } }) => (
            <>
              <Table
                columns={COLUMNS}
                rows={records.toReversed().slice(offset, offset + PAGE_SIZE)}
                empty={empty}
              />
              <UrlPager total={records.length} />
            </>
          )}
        </Loaded>
      </Card>
    </>
  );
}
