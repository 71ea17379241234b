import type { Readable } from 'node:stream';
import { Controller, HttpCode, Param, Post } from '@nestjs/common';
import type { DiscoverResponse } from '#contracts/collector/v1/discovery';
import { Tlp } from '#contracts/tenancy/v1/tenancy';
import { parseDomain } from '#net';
import { Failure } from '#runtime';
import { Access } from '../../access/access-rule.js';
import { scopeOf } from '../../access/caller.js';
import { Backends } from '../../backends/backends.js';
import { jsonBodyOf } from '../../http/body.js';
import { CurrentExchange, Exchange } from '../../http/exchange.js';
import { progressReply, wantsNdjson } from '../../http/ndjson.js';
import { noQuery, parseParameters, parsePathPart } from '../../http/parameters.js';
import { refusalFrom } from '../../http/refusal.js';
import { Area, Describe } from '../../openapi/describe.js';
import { asked, type Envelope, envelope } from '../envelope.js';
import { word } from '../errors.js';
import { renderOutcome, renderSource } from './discovery-rendering.js';
import { discoverBody } from './discovery-schemas.js';

@Controller('v1/discover')
@Area('Subdomains')
export class DiscoveryController {
  constructor(private readonly backends: Backends) {}

  @Post(':domain')
  @HttpCode(200)
  @Access('writer')
  @Describe("Look outside for a domain's names", {
    query: noQuery,
    body: discoverBody,
    reply: 'discovery',
  })
  async discover(
    @Param('domain') given: string,
    @CurrentExchange() exchange: Exchange,
  ): Promise<Envelope | Readable> {
    asked(exchange, 'discover', { domain: given });
    const domain = parsePathPart(parseDomain, given);
    parseParameters(noQuery, exchange.request.query);
    const { words } = parseParameters(discoverBody, await jsonBodyOf(exchange));
    const query = asked(exchange, 'discover', { domain, words: words.length });

    const { caller } = exchange;
    const owner = { customer: caller.customer, tlp: Tlp.UNSPECIFIED };
    // The collector bounds each source itself, and crt.sh alone may take longer than any query.
    const context = exchange.unbounded();
    const messages = this.backends.discovery.discover(
      { domain, words, owner, scope: scopeOf(caller) },
      context,
    );
    if (wantsNdjson(exchange)) return progressReply(exchange, context, linesFor(messages, exchange));
    for await (const { report } of messages) {
      if (report)
        return envelope(
          exchange,
          query,
          { records: report.sources.map(renderSource) },
          renderOutcome(report),
        );
    }
    throw noReport();
  }
}

/** A line whenever a source moves on, then one that says whether the discovery came to its end. */
async function* linesFor(
  messages: AsyncIterable<DiscoverResponse>,
  exchange: Exchange,
): AsyncGenerator<object[]> {
  const request_id = exchange.request.id;
  let hasBegun = false;
  try {
    for await (const { progress, report } of messages) {
      hasBegun = true;
      if (progress) yield [renderSource(progress)];
      if (!report) continue;
      yield [{ _meta: { complete: true, ...renderOutcome(report), request_id } }];
      return;
    }
    throw noReport();
  } catch (thrown) {
    if (!hasBegun) throw thrown;
    yield [{ _meta: { complete: false, request_id }, error: word(refusalFrom(thrown, exchange)).error }];
  }
}

function noReport(): Failure {
  return new Failure('internal', 'the discovery ended without its report');
}
