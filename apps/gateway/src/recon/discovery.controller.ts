import { Controller } from '@nestjs/common';
import type * as api from '#api';
import {
  type DiscoverResponse,
  type DiscoveryReport,
  DiscoveryState,
  type SourceProgress,
} from '#contracts/collector/v1/discovery';
import { Tlp } from '#contracts/tenancy/v1/tenancy';
import { Failure } from '#runtime';
import { scopeOf } from '../access/caller.js';
import { Backends } from '../backends/backends.js';
import { enumName } from '../enum-names.js';
import type { Exchange } from '../http/exchange.js';
import { type Lines, streamProgress, wantsNdjson } from '../http/ndjson.js';
import type { Input } from '../http/parameters.js';
import { refusalFrom } from '../http/refusal.js';
import { Route } from '../http/route.js';
import { envelope } from './envelope.js';
import { renderError } from './errors.js';

@Controller()
export class DiscoveryController {
  constructor(private readonly backends: Backends) {}

  @Route('POST /v1/discover/{domain}')
  async discover(
    exchange: Exchange,
    { path: { domain }, body: { words } }: Input<'POST /v1/discover/{domain}'>,
  ): Promise<
    api.Envelope<api.DiscoveryProgress, api.Meta & api.DiscoveryOutcome> | Lines<api.DiscoveryLine>
  > {
    exchange.echo({ domain, words: words.length });
    const { caller } = exchange;
    const request = {
      domain,
      words,
      owner: { customer: caller.customer, tlp: Tlp.UNSPECIFIED },
      scope: scopeOf(caller),
      keyId: caller.keyId,
    };
    // The collector gives each source its own deadline, and crt.sh alone may take longer than any query.
    const context = exchange.unbounded();
    const messages = this.backends.discovery.discover(request, context);
    if (wantsNdjson(exchange)) return streamProgress(exchange, context, linesFor(messages, exchange));
    for await (const { report } of messages) {
      if (report) return envelope(exchange, report.sources.map(renderProgress), renderOutcome(report));
    }
    throw missingReport();
  }
}

/** Gives a line whenever a source makes progress, and then one that says whether the discovery came to its end. */
async function* linesFor(
  messages: AsyncIterable<DiscoverResponse>,
  exchange: Exchange,
): AsyncGenerator<api.DiscoveryLine[]> {
  const request_id = exchange.request.id;
  let hasBegun = false;
  try {
    for await (const { progress, report } of messages) {
      hasBegun = true;
      if (progress) yield [renderProgress(progress)];
      if (!report) continue;
      yield [{ _meta: { complete: true, ...renderOutcome(report), request_id } }];
      return;
    }
    throw missingReport();
  } catch (thrown) {
    if (!hasBegun) throw thrown;
    yield [{ _meta: { complete: false, request_id }, error: renderError(refusalFrom(thrown, exchange)) }];
  }
}

function missingReport(): Failure {
  return new Failure('internal', 'the discovery ended without its report');
}

function renderProgress(progress: SourceProgress): api.DiscoveryProgress {
  const { source, state, found, newNames, ignored, error, warning } = progress;
  // A count of 0 would say that the source knows no names, so a source that has not answered has null.
  const hasCounts = state === DiscoveryState.DONE || found > 0;
  return {
    source,
    state: enumName(DiscoveryState, state),
    found: hasCounts ? found : null,
    new: hasCounts ? newNames : null,
    ignored,
    failed: state === DiscoveryState.FAILED,
    error: error || null,
    warning: warning || null,
  };
}

function renderOutcome({ id, sources, allFailed, found, newNames }: DiscoveryReport): api.DiscoveryOutcome {
  const hasCounts = !allFailed || found > 0;
  return {
    id,
    partial: sources.filter(({ state }) => state === DiscoveryState.FAILED).map(({ source }) => source),
    all_failed: allFailed,
    found: hasCounts ? found : null,
    new: hasCounts ? newNames : null,
  };
}
