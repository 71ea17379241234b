import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { setParams, useParam } from '../../location.js';
import { Card } from '../../ui/page.js';
import { Empty } from '../../ui/states.js';
import { count, plural } from '../../ui/values.js';
import { VirtualRows } from '../../ui/virtual-rows.js';
import { download } from './export.js';
import { NameCells } from './name-cells.js';
import { feedCount, type Name } from './names.js';
import { filtered, KINDS, sorted } from './selection.js';

/** Each column's title, and the order that a first click gives. */
const COLUMNS = {
  Name: 'name',
  Address: 'address',
  Provider: 'provider',
  Status: '-listed',
  'First seen': '-first_seen',
  'Last seen': '-last_seen',
};

const reversed = (sort: string): string => (sort.startsWith('-') ? sort.slice(1) : `-${sort}`);

interface NameTableProps {
  domain: string;
  names: readonly Name[];
  loading: boolean;
}

export function NameTable({ domain, names, loading }: NameTableProps): VNode {
  const [text, setText] = useParam('q');
  const [kind, setKind] = useParam('show');
  const [provider, setProvider] = useParam('provider');
  const [sort, setSort] = useParam('sort');
  const ordered = useMemo(() => sorted(names, sort), [names, sort]);
  const rows = useMemo(() => filtered(ordered, text, kind, provider), [ordered, text, kind, provider]);

  const head = Object.entries(COLUMNS).map(([title, order]) => {
    const direction = sort.startsWith('-') ? 'descending' : 'ascending';
    return (
      <div role="columnheader" aria-sort={[order, reversed(order)].includes(sort) ? direction : undefined}>
        <button onClick={() => setSort(sort === order ? reversed(order) : order)}>{title}</button>
      </div>
    );
  });

  return (
    <Card flush>
      <div class="row toolbar">
        <input
          type="search"
          aria-label="Filter names"
          placeholder="Filter by name, address or provider"
          value={text}
          onInput={(event) => setText(event.currentTarget.value)}
        />
        <select aria-label="Show" value={kind} onChange={(event) => setKind(event.currentTarget.value)}>
          {Array.from(KINDS, ([id, { label }]) => (
            <option value={id}>{label}</option>
          ))}
        </select>
        {provider && (
          <button class="accent" title="Remove this filter" onClick={() => setProvider('')}>
            {provider} ✕
          </button>
        )}
        <span class="muted tally" role="status">
          {rows.length < names.length && `${count(rows.length)} of `}
          {plural(names.length, 'name')}
          {loading && ' so far…'}
        </span>
        <button disabled={loading} onClick={() => download(domain, rows, 'csv')}>
          Export CSV
        </button>
        <button disabled={loading} onClick={() => download(domain, rows, 'json')}>
          Export JSON
        </button>
      </div>
      {rows.length === 0 ? (
        <Empty title="No name passes these filters">
          <button onClick={() => setParams({ q: '', show: '', provider: '' })}>Clear the filters</button>
        </Empty>
      ) : (
        <VirtualRows label="Names" rows={rows} head={head} order={[text, kind, provider, sort].join()}>
          {(name, rowProps) => (
            <div key={name.name} role="row" class={feedCount(name) > 0 ? 'listed' : undefined} {...rowProps}>
              <NameCells name={name} domain={domain} />
            </div>
          )}
        </VirtualRows>
      )}
    </Card>
  );
}
