import { Readable } from 'node:stream';
import type { Gateway } from '../client/gateway.js';
import { contentOf } from './content.js';
import { isUrl } from './urls.js';

export interface UploadOptions {
  readonly format?: string;
  readonly encoding?: string;
  readonly dates?: string;
  readonly sheet?: string;
  readonly at?: string;
  readonly feed?: string;
  readonly provider?: string;
  readonly source?: string;
  readonly customer?: string;
  readonly tlp?: string;
  readonly cumulative?: boolean;
  readonly allowEmpty?: boolean;
}

export interface ImportResult {
  readonly format: string;
  readonly accepted: number;
  readonly skipped: number;
  /** Only the first of them, where there are many. */
  readonly problems: readonly { readonly line: number; readonly reason: string }[];
  readonly warnings: readonly string[];
  readonly added: number;
  readonly retired: number;
  readonly source?: string;
  readonly truncated: boolean;
}

/** How a file is read, as the gateway names it. */
export function fileParameters(options: UploadOptions): Record<string, string | boolean | undefined> {
  const { format, encoding, dates, sheet, feed, provider, source, customer, tlp, cumulative } = options;
  const reading = { format, encoding, dates, sheet };
  return { ...reading, feed, provider, source, customer, tlp, cumulative, allow_empty: options.allowEmpty };
}

/** Streams one file to the collector, which does all the reading. A URL it fetches by itself. */
export async function upload(
  gateway: Gateway,
  file: string,
  options: UploadOptions,
  onProgress?: (sent: number, size: number | undefined) => void,
): Promise<ImportResult> {
  const query = { ...fileParameters(options), at: options.at };
  if (isUrl(file)) {
    const call = { query, body: JSON.stringify({ url: file }) };
    return (await gateway.records<ImportResult>('/v1/imports/url', call))[0]!;
  }
  const content = await contentOf(file);
  async function* chunks(): AsyncGenerator<Buffer> {
    let sent = 0;
    for await (const chunk of content.read()) {
      onProgress?.((sent += chunk.length), content.size);
      yield chunk;
    }
  }
  let attempt: Readable | undefined;
  const body = (): Readable => {
    attempt?.destroy();
    return (attempt = Readable.from(chunks(), { objectMode: false }));
  };
  try {
    const call = { query: { ...query, modified_at: content.modifiedAt }, body };
    return (await gateway.records<ImportResult>('/v1/imports', call))[0]!;
  } finally {
    attempt?.destroy();
    content.close?.();
  }
}
