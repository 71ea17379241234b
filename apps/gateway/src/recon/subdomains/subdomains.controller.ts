import type { Readable } from 'node:stream';
import { Controller, HttpCode, NotFoundException, Param, Post } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { parseDomain } from '#net';
import { booleanSetting, Failure } from '#runtime';
import { Access } from '../../access/access-rule.js';
import { hasKey } from '../../access/caller.js';
import { jsonBodyOf } from '../../http/body.js';
import { CurrentExchange, Exchange, OwnReply } from '../../http/exchange.js';
import { ndjsonReply, wantsNdjson } from '../../http/ndjson.js';
import { parsePathPart } from '../../http/parameters.js';
import { Area, Describe } from '../../openapi/describe.js';
import { asked } from '../envelope.js';
import { echoOf, optionsFrom, searchBody } from './options.js';
import { isLive, planSearch, searchQuery } from './search-plan.js';
import { SubdomainAnswers } from './subdomain-answers.js';

const ACTION = 'search_subdomains';

@Controller('v1/subdomains')
@Area('Subdomains')
export class SubdomainsController {
  private readonly allowsAnonymousLive = booleanSetting('RECON_ANONYMOUS_LIVE', true);

  constructor(private readonly answers: SubdomainAnswers) {}

  @Post(':domain')
  @HttpCode(200)
  @Access('anonymous')
  @Describe('Find the names below a domain', { query: searchQuery, body: searchBody, reply: 'subdomains' })
  async search(
    @Param('domain') given: string,
    @CurrentExchange() exchange: Exchange,
    @OwnReply() reply: FastifyReply,
  ): Promise<void> {
    await reply.send(await this.answer(given, exchange));
  }

  private async answer(given: string, exchange: Exchange): Promise<Buffer | Readable> {
    // An error echoes as much of the request as had been understood when it arose.
    asked(exchange, ACTION, { domain: given });
    if (given === '') throw new NotFoundException();
    const body = await jsonBodyOf(exchange);
    asked(exchange, ACTION, { ...body, domain: given });
    const domain = parsePathPart(parseDomain, given);
    const options = optionsFrom(body);
    const query = asked(exchange, ACTION, { domain, ...echoOf(options) });

    const streaming = wantsNdjson(exchange);
    const plan = planSearch(domain, options, exchange.request.query, exchange.caller, streaming);
    if (isLive(options) && !hasKey(exchange.caller) && !this.allowsAnonymousLive) {
      throw new Failure('forbidden', 'live lookups need an API key on this server');
    }
    if (streaming) {
      const transfer = exchange.transfer();
      return ndjsonReply(exchange, transfer, this.answers.stream(plan, exchange, transfer));
    }
    const page = await this.answers.page(plan, query, exchange);
    exchange.reply.type('application/json; charset=utf-8');
    return page;
  }
}
