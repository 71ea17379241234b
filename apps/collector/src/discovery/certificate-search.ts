import { text } from 'node:stream/consumers';
import { z } from 'zod';
import type { Certificate, JsonObject } from '#formats';
import type { DomainName } from '#net';
import { type RequestContext, setting } from '#runtime';
import { FetchError, withRetries } from '../outbound/fetch-error.js';
import type { Fetch, Outbound } from '../outbound/outbound.js';
import { shown } from '../outbound/target-guard.js';

const RETRIES = { tries: 3, firstPauseMs: 1000 };
// No try begins later than this after the first.
const RETRY_WINDOW_MS = 90_000;
const MAX_BYTES = 64 * 1024 * 1024;
const ROWS = z.array(z.looseObject({}));

export interface Page {
  readonly rows: readonly JsonObject[];
  /** Why the answer may lack names. */
  readonly warning?: string | undefined;
}

/** An outside service that searches certificate transparency logs by domain. */
export interface CertificateSearch {
  readonly name: string;
  /** Undefined where it is turned off. */
  readonly url: string | undefined;
  /** Throws a `FetchError` when it gives up. */
  pages(domain: DomainName, context: RequestContext): AsyncIterable<Page>;
  parse(row: JsonObject): Certificate;
}

export function urlSetting(name: string, fallback: string): string | undefined {
  const isValid = (value: string): boolean =>
    /^off$/i.test(value) || /^https?:$/.test(URL.parse(value)?.protocol ?? '');
  const url = setting(name, z.string().refine(isValid, 'must be an HTTP address, or off').default(fallback));
  return /^off$/i.test(url) ? undefined : url;
}

/** Only a 200 with a whole JSON array is evidence. Anything else is tried again, unless it is a plain refusal. */
export function fetchRows(
  outbound: Outbound,
  url: URL,
  options: Pick<Fetch, 'timeoutMs' | 'headers'>,
  context: RequestContext,
): Promise<JsonObject[]> {
  const { requestId, signal } = context;
  const deadline = Math.min(context.deadline, Date.now() + RETRY_WINDOW_MS);
  return withRetries(RETRIES, { requestId, signal, deadline }, async () => {
    using reply = await outbound
      .fetch(url.href, { ...options, maxBytes: MAX_BYTES, configured: true }, context)
      .catch(explain);
    const rows = rowsIn(await text(reply.body));
    if (reply.status === 200 && rows) return rows;
    throw new FetchError(`${shown(url)} answered HTTP ${reply.status} without a JSON array of certificates`);
  });
}

function explain(error: unknown): never {
  if (!(error instanceof FetchError)) throw error;
  const { status = 0, retryAfterMs } = error.details;
  if ([400, 401, 403].includes(status)) throw new FetchError(error.message, { permanent: true });
  if (!retryAfterMs) throw error;
  throw new FetchError(
    `${error.message}, and asks for a wait of ${Math.ceil(retryAfterMs / 1000)} s`,
    error.details,
  );
}

function rowsIn(body: string): JsonObject[] | undefined {
  try {
    return ROWS.parse(JSON.parse(body));
  } catch {
    return undefined;
  }
}
