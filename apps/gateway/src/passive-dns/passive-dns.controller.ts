import { Controller, Get, HttpCode, Param, Post } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import type { FindRequest, FindResponse } from '#contracts/subdomains/v1/records';
import { quote } from '#net';
import { Failure, type RequestContext } from '#runtime';
import { Access } from '../access/access-rule.js';
import { RecordFinder, sizeOf } from '../backends/record-finder.js';
import { CurrentExchange, Exchange, OwnReply } from '../http/exchange.js';
import { Area, Describe } from '../openapi/describe.js';
import { type Container, container, type Message, renderRecord } from './container.js';
import { searchOf, searchOptions, searchParameters } from './parameters.js';

const DEFAULT_LIMIT = 25;
const MAX_ROWS = 100_000;
const NOT_FOUND: Message = {
  message: 'No records match the query',
  messageTemplate: 'object.not.found',
  type: 'INFO',
};

@Controller('pdns/v3')
@Area('Passive DNS')
@Access('anonymous')
export class PassiveDnsController {
  constructor(private readonly finder: RecordFinder) {}

  @Post('search')
  @HttpCode(200)
  @Describe('Find records, with the search as the body', { body: searchParameters, reply: 'passiveDns' })
  search(@CurrentExchange() exchange: Exchange): Promise<Container> {
    return this.answer(exchange, undefined);
  }

  @Get(':query')
  @Describe('Find the records of a name or an answer', { query: searchOptions, reply: 'passiveDns' })
  async query(
    @Param('query') query: string,
    @CurrentExchange() exchange: Exchange,
    @OwnReply() reply: FastifyReply,
  ): Promise<void> {
    await reply.send(await this.answer(exchange, query));
  }

  private async answer(exchange: Exchange, query: string | undefined): Promise<Container> {
    const { request, ignored } = await searchOf(exchange, query, DEFAULT_LIMIT);
    const { total, records } =
      (await this.finder.ifSmall(request, exchange.context)) ??
      (await this.collect(request, exchange.context));
    const messages = [...(total === 0 ? [NOT_FOUND] : []), ...ignored.map(ignoring)];
    return container({
      count: total,
      limit: request.limit,
      offset: request.offset,
      data: records.map(renderRecord),
      messages,
    });
  }

  private async collect(request: FindRequest, context: RequestContext): Promise<FindResponse> {
    const found: FindResponse = { total: 0, records: [] };
    for await (const { total, records } of this.finder.stream(request, context)) {
      if (sizeOf(request, total) > MAX_ROWS) {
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
}

function ignoring(name: string): Message {
  return {
    message: `The parameter ${quote(name)} was ignored`,
    messageTemplate: 'parameter.ignored',
    type: 'WARNING',
  };
}
