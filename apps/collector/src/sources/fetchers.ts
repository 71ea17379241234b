import { Injectable } from '@nestjs/common';
import { ImportResponse } from '#contracts/collector/v1/collector';
import { CtLogs } from './ct-logs.js';
import type { Fetcher, SourceKind } from './definition.js';
import { Downloads } from './downloads.js';

/** How each kind of source is fetched. A kind that is listed here gets its schedule, back-off and status for free. */
@Injectable()
export class Fetchers {
  private readonly byKind: Record<SourceKind, Fetcher>;

  constructor(downloads: Downloads, logs: CtLogs) {
    this.byKind = {
      file: (definition, validators, context) => downloads.importIfChanged(definition, validators, context),
      directory: (definition, validators, context) =>
        downloads.importIfChanged({ ...definition, paged: true }, validators, context),
      ct: async ({ url, ct }, _, context) => {
        const { added, caughtUp } = await logs.follow({ url, ...ct! }, context);
        return { report: ImportResponse.create({ format: 'ct', added }), behind: !caughtUp };
      },
    };
  }

  for(kind: SourceKind): Fetcher {
    return this.byKind[kind];
  }
}
