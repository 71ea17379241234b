import { buffer } from 'node:stream/consumers';
import type { Certificate } from '#formats';
import type { RequestContext } from '#runtime';
import { FetchError } from '../outbound/fetch-error.js';
import type { Outbound } from '../outbound/outbound.js';
import { shown } from '../outbound/target-guard.js';

export const MAX_PAGE_BYTES = 64 * 1024 * 1024;
const TIMEOUT_MS = 30_000;

/** Parses one entry, or throws `Malformed`. */
export type Entry = () => Certificate;

/** A log as it stood when it was opened. */
export interface OpenLog {
  readonly size: number;
  /** One or more entries, in order from `start` and below `size`. */
  readonly page: (start: number) => Promise<Entry[]>;
}

/** Fetches what stands below a log's prefix. */
export class LogClient {
  constructor(
    private readonly prefix: URL,
    private readonly outbound: Outbound,
    private readonly context: RequestContext,
  ) {}

  async get(path: string): Promise<Buffer> {
    const limits = { timeoutMs: TIMEOUT_MS, maxBytes: MAX_PAGE_BYTES };
    using reply = await this.outbound.fetch(new URL(path, this.prefix).href, limits, this.context);
    return await buffer(reply.body);
  }

  /** Undefined where the log has no such thing. Object stores say that with 403 or 400 as well as 404. */
  async find(path: string): Promise<Buffer | undefined> {
    try {
      return await this.get(path);
    } catch (error) {
      if (error instanceof FetchError && [400, 403, 404, 410].includes(error.details.status ?? 0))
        return undefined;
      throw error;
    }
  }

  fault(complaint: string): FetchError {
    return new FetchError(`${shown(this.prefix)} ${complaint}`);
  }
}
