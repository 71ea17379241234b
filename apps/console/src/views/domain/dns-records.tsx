import type { VNode } from 'preact';
import type { DnsRecord } from '#api';
import { useApi } from '../../api/use-query.js';
import { CursorPager, useCursors } from '../../ui/cursor-pager.js';
import { DomainLink, ValueLink } from '../../ui/links.js';
import { Card } from '../../ui/page.js';
import { ShortList } from '../../ui/short-list.js';
import { Empty, Loaded } from '../../ui/states.js';
import { type Column, Table } from '../../ui/table.js';
import { Badge, Time } from '../../ui/values.js';

/** The types whose answer ends in a name or an address. */
const LINKED_TYPES = new Set(['A', 'AAAA', 'CNAME', 'DNAME', 'NS', 'PTR', 'MX', 'SRV']);

function answerOf({ rrtype, rdata: text }: DnsRecord): VNode {
  if (!LINKED_TYPES.has(rrtype)) return <div class="mono answer">{text}</div>;
  const target = text.lastIndexOf(' ') + 1;
  return (
    <span class="mono">
      {text.slice(0, target)}
      <ValueLink value={text.slice(target)} />
    </span>
  );
}

const COLUMNS: Column<DnsRecord>[] = [
  { title: 'Name', cell: ({ rrname }) => <DomainLink name={rrname} /> },
  { title: 'Type', cell: ({ rrtype }) => <Badge>{rrtype}</Badge> },
  { title: 'Answer', cell: answerOf },
  { title: 'First seen', cell: (record) => <Time at={record.time_first} /> },
  { title: 'Last seen', cell: (record) => <Time at={record.time_last} /> },
  {
    title: 'Seen by',
    cell: ({ seen_by }) => (
      <ShortList
        items={seen_by.map((source) => (
          <span>{source}</span>
        ))}
      />
    ),
  },
];

/** A name's own records, and those that point at it. */
export function DnsRecords({ name }: { name: string }): VNode {
  const cursors = useCursors(name);
  const query = useApi('GET /v1/dns/{query}', {
    path: { query: name },
    query: { limit: 100, cursor: cursors.cursor },
  });
  const empty = <Empty title="No records">Discover looks this name up, and stores the answers.</Empty>;
  return (
    <Card title="DNS records" flush>
      <Loaded query={query} empty={empty}>
        {({ data, _meta }) => (
          <>
            <Table columns={COLUMNS} rows={data.records} empty={empty} />
            <CursorPager cursors={cursors} next={_meta.next_cursor} />
          </>
        )}
      </Loaded>
    </Card>
  );
}
