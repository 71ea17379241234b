import type { ComponentChildren, VNode } from 'preact';
import type { AnyLookup, LinkedEnvelope, Meta, Network, Reference } from '#api';
import type { Query } from '../../api/use-query.js';
import { useParam } from '../../location.js';
import { Card } from '../../ui/page.js';
import { Failed, Loading, PartialNotice } from '../../ui/states.js';

export const PAGE_SIZE = 100;

export interface Answer {
  readonly record: AnyLookup;
  readonly meta: Meta;
  readonly networks: (references?: Reference[]) => Network[];
}

/** The day chosen, and its last second as the API's `at`. */
export function useAsOf(): { date: string; at?: string; setDate: (date: string) => void } {
  const [date, setDate] = useParam('at');
  return { date, at: date ? `${date}T23:59:59Z` : undefined, setDate };
}

export function AsOf(): VNode {
  const { date, setDate } = useAsOf();
  // A year passes through 0002 and 0020 as it is typed, and each would be a request.
  function choose({ value, validity }: HTMLInputElement): void {
    if (validity.valid) setDate(value);
  }
  return (
    <>
      <label class="row">
        <span class="muted">As of</span>
        <input
          type="date"
          min="1970-01-01"
          max="2999-12-31"
          value={date}
          onChange={(event) => choose(event.currentTarget)}
        />
      </label>
      {date && <button onClick={() => setDate('')}>Now</button>}
    </>
  );
}

/** Draws a lookup's record, or the state that its request is in. */
export function LoadedLookup(props: {
  query: Query<LinkedEnvelope<AnyLookup>>;
  children: (answer: Answer) => ComponentChildren;
}): VNode {
  const { data: reply, error, reload } = props.query;
  if (error || !reply) return <Card>{error ? <Failed error={error} retry={reload} /> : <Loading />}</Card>;
  const { data, _meta: meta } = reply;
  const networks = (references: Reference[] = []): Network[] =>
    references.map(({ _ref }) => data.references[_ref] as Network);
  return (
    <>
      <PartialNotice missing={meta.partial} retry={reload} />
      {props.children({ record: data.records[0]!, meta, networks })}
    </>
  );
}
