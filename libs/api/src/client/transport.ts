import { ConnectionError } from './errors.js';

/** A file to send. A function gives its bytes as they are read, which browsers' `fetch` cannot send. */
export type Upload = string | Uint8Array | Blob | (() => AsyncIterable<Uint8Array>);

export interface HttpRequest {
  readonly method: string;
  readonly url: URL;
  readonly headers: Readonly<Record<string, string>>;
  readonly body: Upload | undefined;
  readonly signal: AbortSignal | undefined;
}

export interface HttpResponse {
  readonly status: number;
  /** Gives a header by its name in lower case. */
  header(name: string): string | undefined;
  /** Leaving a loop over it early closes the connection. */
  readonly body: AsyncIterable<Uint8Array>;
}

/** Sends one request. It resolves with any status, and rejects only where no reply came. */
export type Transport = (request: HttpRequest) => Promise<HttpResponse>;

/** The default transport. It follows no redirect, so that the key goes to no other server. */
export async function fetchTransport({
  method,
  url,
  headers,
  body,
  signal,
}: HttpRequest): Promise<HttpResponse> {
  // Node's fetch takes an async iterable with `duplex`, which the types of a browser's do not have.
  const content = typeof body === 'function' ? { body: body(), duplex: 'half' } : { body };
  const request = { method, headers, signal, redirect: 'error', ...content } as RequestInit;
  const response = await fetch(url, request).catch((cause: unknown) => {
    signal?.throwIfAborted();
    throw new ConnectionError('the gateway cannot be reached', { cause });
  });
  return {
    status: response.status,
    header: (name) => response.headers.get(name) ?? undefined,
    body: chunksOf(response.body),
  };
}

/** Not every browser can iterate over a ReadableStream by itself. */
async function* chunksOf(stream: ReadableStream<Uint8Array> | null): AsyncGenerator<Uint8Array> {
  if (!stream) return;
  const reader = stream.getReader();
  try {
    for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) yield chunk.value;
  } finally {
    // Cancelling a stream that has failed only repeats the error that is already on its way to the caller.
    await reader.cancel().catch(() => {});
  }
}
