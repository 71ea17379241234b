import type { ComponentChildren, VNode } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import { setParams, useLocation, useParam } from '../location.js';
import { Pager } from './table.js';

export const PAGE_SIZE = 50;

export type Choices = Readonly<Record<string, string>>;

/** The named parameters that the URL has. They have the same names as the API's, so they can be sent on as they are. */
export function useFilters(...names: string[]): Record<string, string> {
  const { searchParams } = useLocation();
  return Object.fromEntries([...searchParams].filter(([name, value]) => value && names.includes(name)));
}

export function useOffset(): number {
  return Math.max(Number.parseInt(useParam('offset')[0], 10) || 0, 0);
}

/** A changed filter starts again from the first page. */
const filterBy = (name: string, value: string): void => setParams({ [name]: value, offset: '' });

export function FilterBar({ children }: { children: ComponentChildren }): VNode {
  return <div class="row filter-bar">{children}</div>;
}

/** Applies on Enter or on leaving the box, rather than spending a request on each letter. */
export function WordsFilter({ label }: { label: string }): VNode {
  const [applied] = useParam('q');
  const [typed, setTyped] = useState(applied);
  useLayoutEffect(() => setTyped(applied), [applied]);
  return (
    <input
      type="search"
      aria-label={label}
      placeholder={label}
      value={typed}
      onInput={({ currentTarget: { value } }) => {
        setTyped(value);
        if (!value) filterBy('q', '');
      }}
      onChange={({ currentTarget: { value } }) => filterBy('q', value.trim())}
    />
  );
}

interface ChoiceFilterProps {
  name: string;
  label: string;
  /** The label of the option that applies no filter. */
  unset: string;
  choices: Choices;
}

export function ChoiceFilter({ name, label, unset, choices }: ChoiceFilterProps): VNode {
  const [chosen] = useParam(name);
  const all = { '': unset, ...choices };
  return (
    <select aria-label={label} value={chosen} onChange={(event) => filterBy(name, event.currentTarget.value)}>
      {Object.entries(Object.hasOwn(all, chosen) ? all : { ...all, [chosen]: chosen }).map(
        ([value, text]) => (
          <option key={value} value={value}>
            {text}
          </option>
        ),
      )}
    </select>
  );
}

/** A filter that a link has set, and that no control shows. */
export function FilterChip({ name, label }: { name: string; label: string }): VNode | null {
  const [value] = useParam(name);
  if (!value) return null;
  return (
    <button class="chip accent" title="Remove this filter" onClick={() => filterBy(name, '')}>
      {label}: {value} ✕
    </button>
  );
}

export function ClearFilters({ names }: { names: readonly string[] }): VNode {
  const clear = (): void => setParams(Object.fromEntries([...names, 'offset'].map((name) => [name, ''])));
  return <button onClick={clear}>Clear the filters</button>;
}

export function UrlPager({ total }: { total: number }): VNode {
  function goTo(offset: number): void {
    setParams({ offset: offset ? String(offset) : '' });
    scrollTo(0, 0);
  }
  return <Pager offset={useOffset()} limit={PAGE_SIZE} total={total} onChange={goTo} />;
}
