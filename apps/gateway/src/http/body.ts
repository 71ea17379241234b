import { Failure, messageOf, whileWanted } from '#runtime';
import type { Exchange } from './exchange.js';

export const MAX_JSON_BYTES = 1024 * 1024;
const MAX_JSON_DEPTH = 32;

/** The request's body as it arrives. What is left unread is discarded, so that a refusal can still be sent. */
export async function* bodyOf({ request }: Exchange): AsyncGenerator<Buffer> {
  try {
    yield* request.raw.iterator({ destroyOnReturn: false });
  } catch (error) {
    throw new Failure('cancelled', 'the request broke off', { cause: error });
  } finally {
    request.raw.resume();
  }
}

/** The body as a JSON object, whatever its `Content-Type`. An empty body is `{}`. */
export async function jsonBodyOf(exchange: Exchange): Promise<Record<string, unknown>> {
  return jsonObjectIn(await textBodyOf(exchange));
}

export function jsonObjectIn(text: string): Record<string, unknown> {
  if (text.trim() === '') return {};
  let body: unknown;
  try {
    body = JSON.parse(text);
  } catch (error) {
    throw new Failure('invalid', `the body is not JSON: ${messageOf(error)}`);
  }
  if (typeof body !== 'object' || body === null || Array.isArray(body)) {
    throw new Failure('invalid', 'the body must be a JSON object');
  }
  // Errors echo what was sent, and deep nesting would overflow the stack on its way out.
  if (isDeeperThan(MAX_JSON_DEPTH, body)) {
    throw new Failure('invalid', `the body is nested more than ${MAX_JSON_DEPTH} levels deep`);
  }
  return body as Record<string, unknown>;
}

export async function textBodyOf(exchange: Exchange): Promise<string> {
  return hasBody(exchange) ? new TextDecoder().decode(await bytesBodyOf(exchange)) : '';
}

export async function bytesBodyOf(exchange: Exchange): Promise<Buffer> {
  if (!hasBody(exchange)) return Buffer.alloc(0);
  if (Number(exchange.request.headers['content-length']) > MAX_JSON_BYTES) throw tooLarge();
  return whileWanted(collect(bodyOf(exchange)), exchange.context);
}

function hasBody({ request: { headers } }: Exchange): boolean {
  return Number(headers['content-length'] ?? 0) !== 0 || headers['transfer-encoding'] !== undefined;
}

async function collect(pieces: AsyncIterable<Buffer>): Promise<Buffer> {
  const collected: Buffer[] = [];
  let bytes = 0;
  for await (const piece of pieces) {
    bytes += piece.length;
    if (bytes > MAX_JSON_BYTES) throw tooLarge();
    collected.push(piece);
  }
  return Buffer.concat(collected);
}

function isDeeperThan(levels: number, value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return levels === 0 || Object.values(value).some((inner) => isDeeperThan(levels - 1, inner));
}

function tooLarge(): Failure {
  return new Failure('too_large', `the body is larger than ${MAX_JSON_BYTES} bytes`);
}
