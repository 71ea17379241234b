import { useState } from 'preact/hooks';
import { toError } from './client.js';

export interface Action {
  readonly busy: boolean;
  readonly error?: Error;
  readonly run: (work: () => Promise<unknown>) => void;
}

/** The state of something that a button starts. Starting it again while it runs does nothing. */
export function useAction(): Action {
  const [state, setState] = useState<Omit<Action, 'run'>>({ busy: false });
  function run(work: () => Promise<unknown>): void {
    if (state.busy) return;
    setState({ busy: true });
    work().then(
      () => setState({ busy: false }),
      (error: unknown) => setState({ busy: false, error: toError(error) }),
    );
  }
  return { ...state, run };
}
