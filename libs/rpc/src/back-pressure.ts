import { once } from 'node:events';
import type { Writable } from 'node:stream';

/** Writes messages no faster than the other side reads them. */
export async function writeAll(
  messages: AsyncIterable<unknown>,
  encode: (message: unknown) => Buffer,
  stream: Writable,
  signal: AbortSignal,
): Promise<void> {
  for await (const message of messages) {
    signal.throwIfAborted();
    if (stream.write(encode(message))) continue;
    try {
      await once(stream, 'drain', { signal });
    } catch (error) {
      signal.throwIfAborted();
      throw error;
    }
  }
}
