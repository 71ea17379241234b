import type { ComponentChildren, VNode } from 'preact';
import { ApiError } from '#api/http';
import { needsAnotherKey, statusOf } from '../api/client.js';
import { apiKey, askingForKey } from '../api/key.js';
import type { Query } from '../api/use-query.js';
import { fromNow, type Tone } from './values.js';

export function Loading({ label = 'Loading' }: { label?: string }): VNode {
  return (
    <div class="state" role="status">
      <span class="spinner" />
      {label}…
    </div>
  );
}

/** The children say what to do next. */
export function Empty({ title, children }: { title: string; children?: ComponentChildren }): VNode {
  return (
    <div class="state">
      <h3>{title}</h3>
      {children && <div>{children}</div>}
    </div>
  );
}

export function Notice({ tone = 'warn', children }: { tone?: Tone; children: ComponentChildren }): VNode {
  return (
    <div class={`notice ${tone}`} role="status">
      {children}
    </div>
  );
}

export function KeyButton(): VNode {
  return (
    <button class="primary" onClick={() => askingForKey.set(true)}>
      Enter a key
    </button>
  );
}

/** Warns of the services that a reply's `_meta.partial` names. */
export function PartialNotice({ missing, retry }: { missing?: string[]; retry: () => void }): VNode | null {
  if (!missing?.length) return null;
  return (
    <Notice>
      <span>
        <strong>This answer is partial.</strong> No reply came from {missing.join(' or ')}, so what looks
        clean or unknown here may not be.
      </span>
      <button onClick={retry}>Try again</button>
    </Notice>
  );
}

function adviceOn(error: Error): [title: string, advice: string] {
  const retryAfter = (error instanceof ApiError && error.retryAfter) || 60;
  switch (statusOf(error)) {
    case 400:
    case 412:
      return ['Recon cannot read that', 'Correct it and try again.'];
    case 401:
      return apiKey.value
        ? ['The key was refused', 'Enter another, or forget it to browse public data.']
        : ['This needs an API key', 'An administrator makes one with “recon keys create”.'];
    case 403:
      return ['This key may not do that', 'Enter a key with more rights.'];
    case 404:
      return ['Not found', 'Check the address, or search for something else.'];
    case 429:
      return [
        'The quota is spent',
        `Try again ${fromNow(Date.now() / 1000 + retryAfter)}, or use a key with more.`,
      ];
    default:
      return ['Recon could not answer', '“recon status” shows whether every service is running.'];
  }
}

export function Failed({ error, retry }: { error: Error; retry?: () => void }): VNode {
  const [title, advice] = adviceOn(error);
  const status = statusOf(error);
  return (
    <div class="state" role="alert">
      <h3>{title}</h3>
      <p class="reason">{error.message}</p>
      <p>{advice}</p>
      <div class="row">
        {needsAnotherKey(error) && <KeyButton />}
        {retry && (status === 0 || status >= 429) && <button onClick={retry}>Try again</button>}
      </div>
    </div>
  );
}

interface LoadedProps<T> {
  query: Query<T>;
  /** Shown for a 404, which is how the API says that nothing matches. */
  empty?: VNode;
  children: (data: T) => ComponentChildren;
}

/** Draws a query's data, or the state that it is in. */
export function Loaded<T>({ query: { data, error, reload }, empty, children }: LoadedProps<T>): VNode {
  if (error) return (statusOf(error) === 404 && empty) || <Failed error={error} retry={reload} />;
  return data === undefined ? <Loading /> : <>{children(data)}</>;
}
