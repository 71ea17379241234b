import { addAbortListener } from 'node:events';
import { Readable } from 'node:stream';
import { Injectable } from '@nestjs/common';
import type { DiscoverResponse } from '#contracts/collector/v1/discovery';
import { Clock, Failure, OpenRequest, type RequestContext } from '#runtime';
import { Stores } from '../stores.js';
import { CertSpotter } from './cert-spotter.js';
import { Crtsh } from './crtsh.js';
import { DiscoveryRun } from './discovery-run.js';
import { type Question, Target } from './target.js';

/** Finds a domain's names in certificate searches and a wordlist, resolves them, and stores it all. */
@Injectable()
export class Discovery {
  constructor(
    private readonly crtsh: Crtsh,
    private readonly certSpotter: CertSpotter,
    private readonly stores: Stores,
    private readonly clock: Clock,
  ) {}

  /** Each source's progress as it happens, then the report. The work stops when the reader leaves. */
  async *discover(question: Question, context: RequestContext): AsyncGenerator<DiscoverResponse> {
    const target = new Target(question);
    const work = new OpenRequest(context.deadline, context);
    using _ = addAbortListener(context.signal, () => work.cancel());
    const messages = new Readable({ objectMode: true, read() {} });
    new DiscoveryRun(target, this.stores, this.clock, work, (progress) => messages.push({ progress }))
      .run([this.crtsh, this.certSpotter])
      .then(
        (report) => {
          messages.push({ report });
          messages.push(null);
        },
        (error: unknown) => messages.destroy(Failure.from(error)),
      );
    try {
      yield* messages;
    } finally {
      work.cancel();
    }
  }
}
