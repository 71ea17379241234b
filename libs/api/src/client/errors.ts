import type { AttributionError, ErrorName, PassiveDnsError, ReconError, TeamsError } from '../index.js';

/** The body of an error, with the keys of whichever dialect answered. */
export type ErrorBody = Partial<ReconError & PassiveDnsError & TeamsError & AttributionError>;

/** The server refused a request, or said in the last line of a stream that it had failed. */
export class ApiError extends Error {
  override readonly name = 'ApiError';
  /** The `error_name`, which only the routes of Recon's own dialect give. */
  readonly errorName: ErrorName | undefined;

  /** The message is the cause that the body gives, or else `fallback`. */
  constructor(
    fallback: string,
    /** The HTTP status. A stream that failed after it had begun has 200. */
    readonly status: number,
    /** Empty where the reply was not JSON, as a proxy's may not be. */
    readonly body: ErrorBody = {},
    /** The seconds that `Retry-After` asks the caller to wait. */
    readonly retryAfter?: number,
  ) {
    const { error, messages, detail, message } = body;
    super(
      error?.error_reason ??
        error?.error_description ??
        messages?.[0]?.message ??
        detail ??
        message ??
        fallback,
    );
    this.errorName = error?.error_name;
  }

  /** Whether the caller's quota is spent. Some dialects say so with 402 or 403 rather than 429. */
  get isOverQuota(): boolean {
    return this.status === 429 || (this.retryAfter !== undefined && this.status < 500);
  }
}

/** No reply came, the reply broke off, or it was not Recon's. */
export class ConnectionError extends Error {
  override readonly name = 'ConnectionError';
}

/** Reads `Retry-After`, which holds a number of seconds or, from a proxy, a date. The wait is at least a second. */
export function parseRetryAfter(header = ''): number | undefined {
  const seconds = /^\d{1,9}$/.test(header)
    ? Number(header)
    : Math.ceil((Date.parse(header) - Date.now()) / 1000);
  return Number.isNaN(seconds) ? undefined : Math.max(seconds, 1);
}
