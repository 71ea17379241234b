import type { VNode } from 'preact';
import type { AnyLookup, HostedName, Listing, Network } from '#api';
import { AddressLink, DomainLink, FeedLink, PrefixLink } from '../../ui/links.js';
import { Empty } from '../../ui/states.js';
import { type Column, Table } from '../../ui/table.js';
import { Badge, Time } from '../../ui/values.js';
import { Origins } from './prefix-chain.js';

const SEEN: Column<{ first_seen: number; last_seen: number }>[] = [
  { title: 'First seen', cell: (row) => <Time at={row.first_seen} /> },
  { title: 'Last seen', cell: (row) => <Time at={row.last_seen} /> },
];

const UNKNOWN = <Empty title="Unknown">The service that knows this did not answer.</Empty>;

/** A list that is absent was not answered, and must not look like an empty one. */
export function NoListings({ listings }: { listings?: Listing[] }): VNode {
  return listings ? (
    <Empty title="No feed lists this">
      <a href="/ui/data">See which feeds are loaded</a>, and how fresh they are.
    </Empty>
  ) : (
    UNKNOWN
  );
}

export function ListingState({ current }: Listing): VNode {
  return current ? <Badge tone="bad">Listed</Badge> : <Badge>Delisted</Badge>;
}

export function ListingsTable({ listings }: { listings?: Listing[] }): VNode {
  const columns: Column<Listing>[] = [
    {
      title: 'Prefix',
      cell: ({ prefix }) =>
        /^[\d.]+\/32$|\/128$/.test(prefix) ? (
          <AddressLink address={prefix.split('/')[0]!} />
        ) : (
          <PrefixLink prefix={prefix} />
        ),
    },
    { title: 'Feed', cell: ({ name }) => <FeedLink name={name} /> },
    { title: 'Category', cell: ({ category }) => category },
    { title: 'State', cell: (listing) => <ListingState {...listing} /> },
    ...SEEN,
  ];
  return <Table columns={columns} rows={listings ?? []} empty={<NoListings listings={listings} />} />;
}

export function HostedNames({ record: { names, address } }: { record: AnyLookup }): VNode {
  const columns: Column<HostedName>[] = [
    { title: 'Name', cell: ({ name }) => <DomainLink name={name} /> },
    ...(address
      ? []
      : [{ title: 'Address', cell: (row: HostedName) => <AddressLink address={row.address} /> }]),
    ...SEEN,
  ];
  const empty = (
    <Empty title="No name has pointed here">
      <a href="/ui/data">Import</a> DNS data, or discover a domain.
    </Empty>
  );
  return <Table columns={columns} rows={names ?? []} empty={names ? empty : UNKNOWN} />;
}

export function RoutesTable({ routes }: { routes: Network[] }): VNode {
  const columns: Column<Network>[] = [
    { title: 'Prefix', cell: ({ prefix }) => <PrefixLink prefix={prefix} /> },
    { title: 'Origin', cell: (network) => <Origins network={network} /> },
  ];
  const empty = (
    <Empty title="No route is announced here">
      <a href="/ui/data">Import</a> a routing table if none is loaded.
    </Empty>
  );
  return <Table columns={columns} rows={routes} empty={empty} />;
}
