import type { VNode } from 'preact';
import { useState } from 'preact/hooks';

export interface Cursors {
  readonly cursor: string | undefined;
  readonly page: number;
  readonly forward: (cursor: string) => void;
  readonly back: () => void;
}

/** Keeps the cursors of the pages seen so far, for going back. It starts again when `list` changes. */
export function useCursors(list = ''): Cursors {
  const [state, setState] = useState({ list, history: [] as string[] });
  const history = state.list === list ? state.history : [];
  return {
    cursor: history.at(-1),
    page: history.length,
    forward: (cursor) => setState({ list, history: [...history, cursor] }),
    back: () => setState({ list, history: history.slice(0, -1) }),
  };
}

export function CursorPager({ cursors, next }: { cursors: Cursors; next?: string | null }): VNode | null {
  if (cursors.page === 0 && !next) return null;
  return (
    <nav class="pager" aria-label="Pages">
      <span>Page {cursors.page + 1}</span>
      <button disabled={cursors.page === 0} onClick={cursors.back}>
        Previous
      </button>
      <button disabled={!next} onClick={() => cursors.forward(next!)}>
        Next
      </button>
    </nav>
  );
}
