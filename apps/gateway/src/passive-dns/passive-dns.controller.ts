import { Controller } from '@nestjs/common';
import type * as api from '#api';
import type { FindRequest, FindResponse } from '#contracts/subdomains/v1/records';
import { quote } from '#net';
import { Failure, type RequestContext } from '#runtime';
import { pageSizeOf, RecordFinder } from '../backends/record-finder.js';
import type { Exchange } from '../http/exchange.js';
import { type Lines, linesOf, streamLines } from '../http/ndjson.js';
import { Route } from '../http/route.js';
import { readCofSearch, readSearch, type Search } from './parameters.js';
import { container, renderCof, renderRecord } from './rendering.js';

const MAX_ROWS = 100_000;
const NOT_FOUND: api.PassiveDnsMessage = {
  message: 'No records match the query',
  messageTemplate: 'object.not.found',
  type: 'INFO',
};

@Controller()
export class PassiveDnsController {
  constructor(private readonly finder: RecordFinder) {}

  @Route('GET /pdns/v3/{query}', readSearch)
  @Route('POST /pdns/v3/search', readSearch)
  async search({ context }: Exchange, { request, ignored }: Search): Promise<api.PassiveDnsResult> {
    const { total, records } =
      (await this.finder.findIfSmall(request, context)) ?? (await this.collect(request, context));
    return container(records.map(renderRecord), {
      count: total,
      limit: request.limit,
      offset: request.offset,
      messages: [...(total === 0 ? [NOT_FOUND] : []), ...ignored.map(warningOfIgnored)],
    });
  }

  @Route('GET /pdns/v3/cof/{query}', readCofSearch)
  async cof(exchange: Exchange, request: FindRequest): Promise<Lines<api.CofRecord>> {
    const small = await this.finder.findIfSmall(request, exchange.context);
    if (!small) {
      const transfer = exchange.transfer();
      return streamLines(exchange, transfer, this.cofBatches(request, exchange, transfer));
    }
    announceNextPage(request, small.total, exchange);
    return linesOf(small.records.map(renderCof));
  }

  private async collect(request: FindRequest, context: RequestContext): Promise<FindResponse> {
    const found: FindResponse = { total: 0, records: [] };
    for await (const { total, records } of this.finder.stream(request, context)) {
      if (pageSizeOf(request, total) > MAX_ROWS) {
        throw new Failure(
          'too_large',
          `${total} records match, and a reply holds ${MAX_ROWS}: page with limit and offset`,
        );
      }
      found.total = total;
      found.records.push(...records);
    }
    return found;
  }

  private async *cofBatches(
    request: FindRequest,
    exchange: Exchange,
    context: RequestContext,
  ): AsyncGenerator<api.CofRecord[]> {
    for await (const { total, records } of this.finder.stream(request, context)) {
      if (!exchange.reply.raw.headersSent) announceNextPage(request, total, exchange);
      yield records.map(renderCof);
    }
  }
}

function warningOfIgnored(name: string): api.PassiveDnsMessage {
  return {
    message: `The parameter ${quote(name)} was ignored`,
    messageTemplate: 'parameter.ignored',
    type: 'WARNING',
  };
}

/** Gives CIRCL's clients the cursor of the next page, if there is one. */
function announceNextPage(request: FindRequest, total: number, { reply }: Exchange): void {
  const next = request.offset + pageSizeOf(request, total);
  if (next < total) reply.header('x-dribble-cursor', next);
}
