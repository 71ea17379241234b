import { useEffect, useState } from 'preact/hooks';
import type { Call, CallArguments, JsonRoute, Reply } from '#api/http';
import { Store } from '../store.js';
import { gateway, toError } from './client.js';
import { apiKey } from './key.js';

const FRESH_MS = 5 * 60_000;
const CAPACITY = 30;

export interface Query<T> {
  /** With `loading` or `error`, this is what has arrived so far. */
  readonly data?: T;
  readonly error?: Error;
  readonly loading: boolean;
  readonly reload: () => void;
}

type Loader<T> = (signal: AbortSignal, show: (soFar: T) => void) => Promise<T>;

// Going back and forth between views must not use up the quota.
const cache = new Map<string, { data: unknown; expires: number }>();
const generation = new Store(0);

/** Forgets every answer, and reloads those on screen. Call it after changing something. */
export function refreshAll(): void {
  cache.clear();
  generation.set(generation.value + 1);
}

/** A cached JSON request, which is cancelled when its view is left. With no route, nothing is requested. */
export function useApi<Name extends JsonRoute>(
  route: Name | undefined,
  ...[call]: CallArguments<Call<Name>>
): Query<Reply<Name>> {
  return useQuery(route && JSON.stringify([route, call]), (signal) =>
    gateway().request(route!, ...([{ ...call, signal }] as CallArguments<Call<Name>>)),
  );
}

/** The same for any loader. `name` must tell apart everything that it may load. */
export function useQuery<T>(name: string | undefined, load: Loader<T>): Query<T> {
  const id = `${apiKey.use()} ${name}`;
  const [attempt, setAttempt] = useState(0);
  const [state, setState] = useState<Omit<Query<T>, 'reload'> & { id: string }>();

  useEffect(() => {
    if (name === undefined) return undefined;
    const cached = fresh<T>(id);
    if (cached !== undefined) return setState({ id, data: cached, loading: false });
    const controller = new AbortController();
    const update = (change: Partial<Query<T>>): void => {
      if (controller.signal.aborted) return;
      setState((old) => ({ id, data: old?.id === id ? old.data : undefined, loading: true, ...change }));
    };
    update({});
    load(controller.signal, (data) => update({ data })).then(
      (data) => {
        if (!controller.signal.aborted) remember(id, data);
        update({ data, loading: false });
      },
      (error: unknown) => update({ error: toError(error), loading: false }),
    );
    return () => controller.abort();
  }, [id, attempt, generation.use()]);

  const reload = (): void => {
    cache.delete(id);
    setAttempt(attempt + 1);
  };
  if (state?.id === id) return { ...state, reload };
  const data = fresh<T>(id);
  return { data, loading: name !== undefined && data === undefined, reload };
}

function fresh<T>(id: string): T | undefined {
  const entry = cache.get(id);
  return entry && entry.expires > Date.now() ? (entry.data as T) : undefined;
}

function remember(id: string, data: unknown): void {
  cache.set(id, { data, expires: Date.now() + FRESH_MS });
  for (const [old, { expires }] of cache) {
    if (cache.size > CAPACITY || expires < Date.now()) cache.delete(old);
  }
}
