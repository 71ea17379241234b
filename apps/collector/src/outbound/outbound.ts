import { isIP, type LookupFunction } from 'node:net';
import { unescape } from 'node:querystring';
import { pipeline, type Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { type Dispatcher, EnvHttpProxyAgent, request } from 'undici';
import { booleanSetting, Clock, Failure, messageOf, type RequestContext } from '#runtime';
import { FetchError, retryAfterMs } from './fetch-error.js';
import { ForbiddenTarget, hostOf, parseHttpUrl, redactedUrl, TargetGuard } from './target-guard.js';

const MAX_REDIRECTS = 5;
const REDIRECTS = new Set([301, 302, 303, 307, 308]);
const PROXY_VARIABLES = ['http_proxy', 'https_proxy', 'HTTP_PROXY', 'HTTPS_PROXY'];

export interface FetchOptions {
  /** The time limit for the whole exchange, including the body. */
  readonly timeoutMs: number;
  /** The size limit of the body, after any `Content-Encoding` is undone. */
  readonly maxBytes: number;
  readonly headers?: Readonly<Record<string, string>>;
  /** If set, the request is a POST, and follows no redirect. */
  readonly body?: string;
  /** Set if the URL comes from this process's own settings. Its origin may then be a private address. */
  readonly configured?: boolean;
}

/** A 2xx or 304 reply. Dispose of it, whether or not the body is read. */
export interface Reply extends Disposable {
  readonly status: number;
  readonly url: URL;
  header(name: string): string | undefined;
  /** Throws a `FetchError` if the download breaks off or exceeds a limit. */
  readonly body: AsyncIterable<Buffer>;
}

/**
 * Makes all of Recon's HTTP requests to the outside. It checks the target at every redirect, limits time and size,
 * and uses the proxy that the environment names.
 */
@Injectable()
export class Outbound implements OnApplicationShutdown {
  readonly guard = new TargetGuard(booleanSetting('RECON_ALLOW_PRIVATE_URLS', false));
  private readonly proxyHosts = PROXY_VARIABLES.flatMap(
    (name) => URL.parse(process.env[name] ?? '')?.hostname ?? [],
  );
  private readonly guarded = new EnvHttpProxyAgent({ connect: { lookup: this.guardedLookup() } });
  private readonly unguarded = new EnvHttpProxyAgent();

  constructor(private readonly clock: Clock) {}

  /** Throws a `FetchError` for any status but 2xx and 304, and a `ForbiddenTarget` for a target that is not allowed. */
  async fetch(address: string, options: FetchOptions, context: RequestContext): Promise<Reply> {
    const first = options.configured ? parseHttpUrl(address) : this.guard.parse(address);
    const timeout = AbortSignal.timeout(options.timeoutMs);
    const signal = AbortSignal.any([context.signal, timeout]);
    const toFetchError = (error: unknown): Error => {
      if (context.signal.aborted) return Failure.from(context.signal.reason);
      if (error instanceof FetchError || error instanceof ForbiddenTarget) return error;
      return new FetchError(
        `${redactedUrl(first)}: ${timeout.aborted ? `no whole answer in ${options.timeoutMs / 1000} s` : messageOf(error)}`,
      );
    };
    try {
      const { url, response } = await this.followRedirects(first, options, signal);
      const header = (name: string): string | undefined => response.headers[name]?.toString();
      const body = limitedBody(
        decompressedBody(response.body, header('content-encoding')),
        options.maxBytes,
        url,
        toFetchError,
      );
      const reply = {
        status: response.statusCode,
        url,
        header,
        body,
        [Symbol.dispose]: () => discard(response.body),
      };
      if (reply.status < 300 || reply.status === 304) return reply;
      discard(response.body);
      const details = {
        status: reply.status,
        retryAfterMs: retryAfterMs(header('retry-after'), this.clock.milliseconds()),
      };
      throw new FetchError(`${redactedUrl(url)} answered HTTP ${reply.status}`, details);
    } catch (error) {
      throw toFetchError(error);
    }
  }

  async onApplicationShutdown(): Promise<void> {
    await Promise.all([this.guarded.destroy(), this.unguarded.destroy()]);
  }

  private async followRedirects(
    first: URL,
    options: FetchOptions,
    signal: AbortSignal,
  ): Promise<{ url: URL; response: Dispatcher.ResponseData }> {
    for (let url = first, hops = 0; hops <= MAX_REDIRECTS; hops++) {
      const isSameOrigin = url.origin === first.origin;
      const isTrusted = isSameOrigin && options.configured;
      if (!isTrusted) await this.checkBehindProxy(this.guard.parse(url.href));
      const { authorization = basicAuthOf(first), ...headers } = options.headers ?? {};
      const response = await request(url.origin + url.pathname + url.search, {
        dispatcher: isTrusted ? this.unguarded : this.guarded,
        method: options.body === undefined ? 'GET' : 'POST',
        headers: {
          'user-agent': 'Recon',
          'accept-encoding': 'gzip',
          ...headers,
          ...(isSameOrigin && { authorization }),
        },
        body: options.body,
        headersTimeout: 0,
        signal,
      });
      const { location } = response.headers;
      if (!REDIRECTS.has(response.statusCode) || !location || options.body !== undefined)
        return { url, response };
      discard(response.body);
      url = parseHttpUrl(String(location), url);
    }
    throw new FetchError(`${redactedUrl(first)} redirects more than ${MAX_REDIRECTS} times`, {
      permanent: true,
    });
  }

  /**
   * A proxy resolves the host itself, so the best that can be done is to check our own lookup first. A name that
   * only the proxy can resolve is allowed.
   */
  private async checkBehindProxy(url: URL): Promise<void> {
    if (this.proxyHosts.length === 0 || this.guard.allowsPrivate) return;
    await this.guard.addressesOf(hostOf(url)).catch((error: unknown) => {
      if (error instanceof ForbiddenTarget) throw error;
    });
  }

  /** Makes the socket connect to exactly the addresses that were checked. */
  private guardedLookup(): LookupFunction {
    return (host, { all }, done) => {
      const guard = this.proxyHosts.includes(host) ? new TargetGuard(true) : this.guard;
      guard.addressesOf(host).then(
        (addresses) => {
          const found = addresses.map((address) => ({ address, family: isIP(address) }));
          if (all) done(null, found);
          else done(null, found[0]!.address, found[0]!.family);
        },
        (error: Error) => done(error, []),
      );
    };
  }
}

function basicAuthOf({ username, password }: URL): string | undefined {
  return username
    ? `Basic ${Buffer.from(unescape(`${username}:${password}`)).toString('base64')}`
    : undefined;
}

function decompressedBody(body: Readable, encoding: string | undefined): () => Readable {
  return () => (/gzip/i.test(encoding ?? '') ? pipeline(body, createGunzip(), () => {}) : body);
}

async function* limitedBody(
  open: () => Readable,
  maxBytes: number,
  url: URL,
  toFetchError: (error: unknown) => Error,
): AsyncGenerator<Buffer> {
  let bytes = 0;
  try {
    for await (const chunk of open() as AsyncIterable<Buffer>) {
      bytes += chunk.length;
      if (bytes > maxBytes)
        throw new FetchError(`${redactedUrl(url)} is larger than ${maxBytes} bytes`, { permanent: true });
      yield chunk;
    }
  } catch (error) {
    throw toFetchError(error);
  }
}

function discard(body: Readable): void {
  body.on('error', () => {}).destroy();
}
