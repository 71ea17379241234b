// Sends the client's requests with node:http, because fetch is slow to load and gives up on a long import.
import type { ClientRequest, IncomingMessage } from 'node:http';
import { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { type HttpRequest, type HttpResponse, parseRetryAfter, type Transport, type Upload } from '#api/http';
import { Unreachable } from '../terminal/exit.js';
import { DEFAULT_WAIT_SECONDS, note, reasonOf } from '../terminal/messages.js';

const LONGEST_WAIT_SECONDS = 15 * 60;
const MAX_TRIES = 10;

export interface TransportOptions {
  /** The gateway's URL, for messages. */
  readonly url: string;
  /** Aborts every request, and any wait for the quota. */
  readonly signal?: AbortSignal;
  /** Ends a wait for the quota, but lets a request finish. */
  readonly stopWaiting?: AbortSignal;
}

/** A transport that waits out a 429 and sends the request again. It follows no redirect, so the key goes nowhere else. */
export function nodeTransport({ url, signal, stopWaiting = signal }: TransportOptions): Transport {
  return async (request) => {
    for (let tries = 1; ; tries++) {
      const response = await send({ ...request, signal: request.signal ?? signal }, url);
      const seconds = parseRetryAfter(response.headers['retry-after']) ?? DEFAULT_WAIT_SECONDS;
      if (response.statusCode !== 429 || seconds > LONGEST_WAIT_SECONDS || tries === MAX_TRIES)
        return adapt(response);
      response.destroy();
      note(`The rate limit is reached; waiting ${seconds} s`);
      await sleep(seconds * 1000, undefined, { signal: stopWaiting });
    }
  };
}

async function send(
  { method, url, headers, body, signal }: HttpRequest,
  gatewayUrl: string,
): Promise<IncomingMessage> {
  const http = await (url.protocol === 'https:' ? import('node:https') : import('node:http'));
  // A server that closed after an early refusal would reset the upload, and the refusal could be lost.
  const request = http.request(url, {
    method,
    headers: { ...headers, connection: 'keep-alive' },
    agent: false,
    signal,
  });
  return new Promise((resolve, reject) => {
    request.on('response', resolve).on('error', (error) => reject(explain(error, gatewayUrl)));
    if (body === undefined || typeof body === 'string') request.end(body);
    else upload(body, request, reject);
  });
}

/** Streams a file until it ends or the reply comes, whichever is first. */
function upload(file: Exclude<Upload, string>, request: ClientRequest, fail: (error: Error) => void): void {
  const chunks = typeof file === 'function' ? file() : file instanceof Uint8Array ? [file] : file.stream();
  const content = Readable.from(chunks, { objectMode: false });
  request.on('close', () => content.destroy());
  request.on('response', (response) => {
    content.unpipe(request);
    response.on('close', () => request.destroy());
  });
  // An upload that cannot be finished is broken off, so that it is not taken for a whole file.
  content.on('error', (error) => {
    fail(error);
    request.destroy();
  });
  content.pipe(request);
}

function adapt(response: IncomingMessage): HttpResponse {
  return {
    status: response.statusCode!,
    header: (name) => response.headers[name]?.toString(),
    body: response,
  };
}

function explain(error: NodeJS.ErrnoException, url: string): Error {
  if (error.code === 'ECONNRESET' || error.code === 'EPIPE') {
    return new Error(`${url} closed the connection without an answer`);
  }
  if (error.code === 'ECONNREFUSED') {
    return new Unreachable(
      `nothing answers at ${url}; start Recon with "recon up", or wait until it is ready`,
    );
  }
  return new Unreachable(`cannot reach ${url}: ${reasonOf(error).trim()}`);
}
