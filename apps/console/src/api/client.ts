import { ApiError, Client, type ClientOptions } from '#api/http';
import { apiKey } from './key.js';

/** A client of the gateway that served the page. It sends the saved key unless `options` has another. */
export function gateway(options: Partial<ClientOptions> = {}): Client {
  return new Client({ url: location.origin, key: apiKey.value, ...options });
}

export function toError(thrown: unknown): Error {
  return thrown instanceof Error ? thrown : new Error(String(thrown));
}

/** The status of a refusal, with 429 for a spent quota in any dialect. It is 0 where no reply came, or one broke off. */
export function statusOf(error: unknown): number {
  if (!(error instanceof ApiError) || error.status < 300) return 0;
  return error.isOverQuota ? 429 : error.status;
}

/** Whether the request might succeed with another key. */
export function needsAnotherKey(error: Error): boolean {
  return [401, 403, 429].includes(statusOf(error));
}
