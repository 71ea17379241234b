import { text } from 'node:stream/consumers';
import { z } from 'zod';
import type { CertificateName } from '#contracts/subdomains/v1/subdomains';
import { type Certificate, type JsonObject, validitySeconds } from '#formats';
import { type DomainName, Malformed } from '#net';
import { type RequestContext, setting } from '#runtime';
import { FetchError, withRetries } from '../outbound/fetch-error.js';
import type { FetchOptions, Outbound } from '../outbound/outbound.js';
import { redactedUrl } from '../outbound/target-guard.js';
import type { Target } from './target.js';

const RETRIES = { tries: 3, firstPauseMs: 1000 };
// No retry starts later than this after the first attempt.
const RETRY_WINDOW_MS = 90_000;
const MAX_BYTES = 64 * 1024 * 1024;
const ROWS = z.array(z.looseObject({}));

export interface SearchPage {
  readonly rows: readonly JsonObject[];
  /** Why the results may be incomplete, if they may be. */
  readonly warning?: string | undefined;
}

/** An outside service that searches certificate transparency logs by domain. */
export interface CertificateSearch {
  readonly name: string;
  /** Undefined if the service is turned off. */
  readonly url: string | undefined;
  /** Throws a `FetchError` when it gives up. */
  pages(domain: DomainName, context: RequestContext): AsyncIterable<SearchPage>;
  parse(row: JsonObject): Certificate;
}

export function urlSetting(name: string, fallback: string): string | undefined {
  const isValid = (value: string): boolean =>
    /^off$/i.test(value) || /^https?:$/.test(URL.parse(value)?.protocol ?? '');
  const url = setting(name, z.string().refine(isValid, 'must be an HTTP address, or off').default(fallback));
  return /^off$/i.test(url) ? undefined : url;
}

/** Fetches one page of results. Anything but a 200 with a whole JSON array is retried, except a 400, 401 or 403. */
export function fetchRows(
  outbound: Outbound,
  url: URL,
  options: Pick<FetchOptions, 'timeoutMs' | 'headers'>,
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
    throw new FetchError(
      `${redactedUrl(url)} answered HTTP ${reply.status} without a JSON array of certificates`,
    );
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

/** The names in a page of certificates that belong to the domain, and a count of what was left out. */
export function certifiedNames(
  rows: readonly JsonObject[],
  search: CertificateSearch,
  target: Target,
  now: number,
): { certified: CertificateName[]; ignored: number } {
  const certified: CertificateName[] = [];
  let ignored = 0;
  for (const row of rows) {
    try {
      const certificate = search.parse(row);
      const facts = factsOf(certificate, now);
      const texts = new Set([...certificate.names, ...certificate.commonNames]);
      if (texts.size === 0) ignored++;
      for (const text of texts) {
        const name = target.nameIn(text);
        if (name) certified.push({ ...facts, name });
        else ignored++;
      }
    } catch (error) {
      if (!(error instanceof Malformed)) throw error;
      ignored++;
    }
  }
  return { certified, ignored };
}

function factsOf(
  { seenAt, issuer, notBefore, notAfter, organisation }: Certificate,
  now: number,
): Omit<CertificateName, 'name'> {
  return {
    // Without the time of logging, the start of validity is close enough, and is the same at every discovery.
    seenAt: Math.min(validitySeconds(seenAt ?? notBefore) || now, now),
    issuer: issuer.toWellFormed(),
    notBefore: validitySeconds(notBefore),
    notAfter: validitySeconds(notAfter),
    organisation,
  };
}
