import { Readable } from 'node:stream';
import { NDJSON } from '#api';
import type { RequestContext } from '#runtime';
import type { Exchange, Transfer } from './exchange.js';
import { acceptedTypes, Payload } from './payload.js';

/** A reply that has a JSON object on each line. */
export type Lines<Line> = Payload<typeof NDJSON, Line>;

/** A stream is sent only to a client that names it, never to one that accepts anything. */
export function wantsNdjson(exchange: Exchange): boolean {
  return exchange.request.headers.accept !== undefined && acceptedTypes(exchange).includes(NDJSON);
}

/** Lines that are all known at once. */
export function linesOf<Line>(lines: readonly Line[]): Lines<Line> {
  return new Payload(NDJSON, encode(lines), NDJSON);
}

/**
 * Streams batches of lines, no faster than the client reads. The reply begins once the first batch is ready, so a
 * failure before that is still an ordinary error with its own status.
 */
export async function streamLines<Line>(
  exchange: Exchange,
  transfer: Transfer,
  batches: AsyncGenerator<readonly Line[]>,
): Promise<Lines<Line>> {
  const first = await batches.next();
  transfer.signal.addEventListener('abort', () => exchange.hangUpUnlessRead());

  async function* chunks(): AsyncGenerator<string> {
    try {
      for (let batch = first; !batch.done; batch = await batches.next()) {
        transfer.progress();
        yield encode(batch.value);
        transfer.progress();
      }
    } finally {
      await batches.return(undefined);
    }
  }
  return new Payload(NDJSON, Readable.from(chunks(), { objectMode: false }), NDJSON);
}

/** Streams the progress of slow work. Each line is sent at once, and a long pause between lines is no error. */
export function streamProgress<Line>(
  exchange: Exchange,
  { requestId, deadline, signal }: RequestContext,
  batches: AsyncGenerator<readonly Line[]>,
): Promise<Lines<Line>> {
  // Compression or a proxy's buffer would hold the lines back until the end.
  exchange.request.headers['x-no-compression'] = 'true';
  exchange.reply.header('x-accel-buffering', 'no');
  return streamLines(exchange, { requestId, deadline, signal, progress() {} }, batches);
}

function encode(lines: readonly unknown[]): string {
  return lines.map((line) => `${JSON.stringify(line)}\n`).join('');
}
