import { createHash } from 'node:crypto';
import { hostname } from 'node:os';
import { basename } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { AppendReport, ErrorName } from '#api';
import { ApiError, type Client } from '#api/http';
import { type ImportFlags, importParameters } from '../import/upload.js';
import { note, reasonOf } from '../terminal/messages.js';
import type { Cursor } from './log-file.js';
import type { Chunk } from './tail.js';

const RETRY_MS = 1000;
// An error with no name is a reply that is not the gateway's own, such as a proxy's.
const TEMPORARY_ERRORS: (ErrorName | undefined)[] = [
  'service_unavailable',
  'processing_timeout',
  'internal_server_error',
  'rate_limit_exceeded',
  undefined,
];

/** The server's side of a followed file. During an outage its calls are tried again, until `signal` aborts. */
export class RemoteStream {
  private readonly path: { readonly stream: string };
  private cursor = '';

  constructor(
    private readonly gateway: Client,
    private readonly file: string,
    private readonly flags: ImportFlags,
    private readonly signal: AbortSignal,
  ) {
    this.path = { stream: createHash('sha256').update(`${hostname()} ${file}`).digest('hex') };
  }

  async resume(): Promise<Cursor | undefined> {
    this.cursor = await this.storedCursor();
    return this.cursor === '' ? undefined : (JSON.parse(this.cursor) as Cursor);
  }

  /** Gives undefined where the chunk turns out to be stored already, by a try whose answer was lost. */
  async append({ content, modifiedAt, to: cursor }: Chunk): Promise<AppendReport | undefined> {
    const to = JSON.stringify(cursor);
    const query = {
      ...importParameters(this.flags, 'follow'),
      modified_at: modifiedAt,
      file: basename(this.file),
      from: this.cursor,
      to,
    };
    const report = await this.withRetries(() =>
      this.gateway.record('POST /v1/streams/{stream}', { path: this.path, query, file: content }),
    ).catch(async (error: unknown) => {
      if (!(error instanceof ApiError && error.errorName === 'conflict')) throw error;
      if ((await this.storedCursor()) !== to) throw new Error('another process is following this file');
      return undefined;
    });
    this.cursor = to;
    return report;
  }

  private async storedCursor(): Promise<string> {
    const call = { path: this.path, query: { customer: this.flags.customer } };
    const { cursor } = await this.withRetries(() => this.gateway.record('GET /v1/streams/{stream}', call));
    return cursor;
  }

  private async withRetries<T>(call: () => Promise<T>): Promise<T> {
    for (let tries = 1; ; tries++) {
      try {
        const result = await call();
        if (tries > 1) note('recon: the platform answers again');
        return result;
      } catch (error) {
        this.signal.throwIfAborted();
        if (error instanceof ApiError && !TEMPORARY_ERRORS.includes(error.errorName)) throw error;
        if (tries === 1) note(`recon: waiting: ${reasonOf(error)}`);
        await sleep(RETRY_MS, undefined, { signal: this.signal });
      }
    }
  }
}
