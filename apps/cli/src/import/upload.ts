import { basename } from 'node:path';
import type { ImportReport } from '#api';
import type { Client } from '#api/http';
import {
  type CamelCase,
  camelCase,
  type ImportKind,
  type ImportOptionName,
  importOptionsFor,
  type ImportOptionTable,
} from '#api/import-options';
import { contentOf } from './content.js';
import { isUrl, STANDARD_INPUT } from './files.js';

type ValueOf<Name extends ImportOptionName> = ImportOptionTable[Name]['type'] extends 'switch'
  ? boolean
  : string;

/** The import options as the command line's parser gives them. */
export type ImportFlags = { readonly [Name in ImportOptionName as CamelCase<Name>]?: ValueOf<Name> };

/** The flags that one kind of import takes, or all of them, under the names of the gateway's parameters. */
export function importParameters(
  flags: ImportFlags,
  kind?: ImportKind,
): { [Name in ImportOptionName]?: ValueOf<Name> } {
  return Object.fromEntries(importOptionsFor(kind).map(({ name }) => [name, flags[camelCase(name)]]));
}

/** Streams one file to the collector, which parses it. For a URL, the collector also downloads the file. */
export async function upload(
  gateway: Client,
  file: string,
  flags: ImportFlags,
  onProgress?: (sent: number, size: number | undefined) => void,
): Promise<ImportReport> {
  if (isUrl(file)) {
    return gateway.record('POST /v1/imports/url', {
      query: importParameters(flags, 'url'),
      body: { url: file },
    });
  }
  const content = await contentOf(file);
  async function* chunks(): AsyncGenerator<Buffer> {
    let sent = 0;
    for await (const chunk of content.read()) {
      onProgress?.((sent += chunk.length), content.size);
      yield chunk;
    }
  }
  try {
    const query = {
      ...importParameters(flags),
      modified_at: content.modifiedAt,
      file: file === STANDARD_INPUT ? undefined : basename(file),
    };
    return await gateway.record('POST /v1/imports', { query, file: chunks });
  } finally {
    content.close?.();
  }
}
