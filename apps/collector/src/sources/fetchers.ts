import { Injectable } from '@nestjs/common';
import { ImportResponse } from '#contracts/collector/v1/collector';
import { PUBLIC } from '#tenancy';
import { ImportRepository } from '../imports/storage/import.repository.js';
import { redactedUrl } from '../outbound/target-guard.js';
import { CtLogs } from './ct-logs.js';
import type { Definition, Fetcher, SourceKind } from './definition.js';
import { Downloads } from './downloads.js';

/** How each kind of source is fetched. A kind that is listed here gets its schedule, back-off and status for free. */
@Injectable()
export class Fetchers {
  private readonly byKind: Record<SourceKind, Fetcher>;

  constructor(downloads: Downloads, logs: CtLogs, imports: ImportRepository) {
    this.byKind = {
      file: (name, definition, validators, context) =>
        downloads.importIfChanged(named(definition, name), validators, context),
      directory: (name, definition, validators, context) =>
        downloads.importIfChanged({ ...named(definition, name), paged: true }, validators, context),
      ct: async (name, { url, ct }, _, context) => {
        const { added, caughtUp } = await logs.follow({ name, url, ...ct! }, context);
        const start = { file: redactedUrl(new URL(url)), owner: PUBLIC, keyId: '', source: name };
        await imports.noteStream('ct', start, 'ct', { added });
        return { report: ImportResponse.create({ format: 'ct', added }), behind: !caughtUp };
      },
    };
  }

  for(kind: SourceKind): Fetcher {
    return this.byKind[kind];
  }
}

/** A scheduled source's data is stored under its name. */
function named(definition: Definition, name: string): Definition {
  return { ...definition, options: { ...definition.options, defaultSource: name } };
}
