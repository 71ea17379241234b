import type { Readable } from 'node:stream';
import { Controller, Get, Param } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { z } from 'zod';
import type { FindRequest } from '#contracts/subdomains/v1/records';
import type { RequestContext } from '#runtime';
import { Access } from '../access/access-rule.js';
import { RecordFinder, sizeOf } from '../backends/record-finder.js';
import { CurrentExchange, Exchange, OwnReply } from '../http/exchange.js';
import { linesOf, NDJSON, ndjsonReply } from '../http/ndjson.js';
import { parseParameters } from '../http/parameters.js';
import { Area, Describe } from '../openapi/describe.js';
import { renderCof } from './cof.js';
import { count, recordTypeList, searchOf, searchOptions } from './parameters.js';

const circlHeaders = z.object({
  'dribble-filter-rrtype': recordTypeList,
  'dribble-paginate-count': count,
  'dribble-paginate-cursor': count,
});

/** Common Output Format, at both vendors' paths. With no limit, every record comes. */
@Controller('pdns')
@Area('Passive DNS')
@Access('anonymous')
export class CofController {
  constructor(private readonly finder: RecordFinder) {}

  @Get(['v3/cof/:query', 'query/:query'])
  @Describe('Find records in the Common Output Format', {
    query: searchOptions,
    headers: circlHeaders,
    reply: 'cofLines',
  })
  async query(
    @Param('query') query: string,
    @CurrentExchange() exchange: Exchange,
    @OwnReply() reply: FastifyReply,
  ): Promise<void> {
    await reply.send(await this.answer(query, exchange));
  }

  private async answer(query: string, exchange: Exchange): Promise<string | Readable> {
    const request = withCirclHeaders((await searchOf(exchange, query, 0)).request, exchange);
    const small = await this.finder.ifSmall(request, exchange.context);
    if (!small) {
      const transfer = exchange.transfer();
      return ndjsonReply(exchange, transfer, this.stream(request, exchange, transfer));
    }
    announceNextPage(request, small.total, exchange);
    exchange.reply.type(NDJSON);
    return linesOf(small.records.map(renderCof));
  }

  private async *stream(
    request: FindRequest,
    exchange: Exchange,
    context: RequestContext,
  ): AsyncGenerator<object[]> {
    for await (const { total, records } of this.finder.stream(request, context)) {
      if (!exchange.reply.raw.headersSent) announceNextPage(request, total, exchange);
      yield records.map(renderCof);
    }
  }
}

/** A cursor is the number of records before its page. */
function withCirclHeaders(request: FindRequest, exchange: Exchange): FindRequest {
  const headers = parseParameters(circlHeaders, exchange.request.headers);
  const types = headers['dribble-filter-rrtype'];
  return {
    ...request,
    filter: types.length > 0 ? { ...request.filter!, types } : request.filter,
    limit: headers['dribble-paginate-count'] ?? request.limit,
    offset: headers['dribble-paginate-cursor'] ?? request.offset,
  };
}

function announceNextPage(request: FindRequest, total: number, { reply }: Exchange): void {
  const next = request.offset + sizeOf(request, total);
  if (next < total) reply.header('x-dribble-cursor', next);
}
