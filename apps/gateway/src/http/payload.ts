import type { Readable } from 'node:stream';
import Negotiator from 'negotiator';
import type { Exchange } from './exchange.js';

/**
 * A reply that its handler has already encoded. `Value` is the type of what was encoded, so that the compiler can
 * still hold the handler to its route's reply.
 */
export class Payload<MediaType extends string, Value = string> {
  declare readonly encodes: Value;

  constructor(
    readonly mediaType: MediaType,
    readonly data: string | Buffer | Readable,
    readonly contentType = `${mediaType}; charset=utf-8`,
  ) {}
}

/** The media types that a request's `Accept` lists and does not refuse, in lower case and most wanted first. */
export function acceptedTypes({ request }: Exchange): string[] {
  return new Negotiator(request).mediaTypes().map((type) => type.toLowerCase());
}

export function acceptsGzip({ request }: Exchange): boolean {
  return new Negotiator(request).encodings().some((encoding) => encoding.toLowerCase() === 'gzip');
}
