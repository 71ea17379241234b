import { Controller, Get, Param } from '@nestjs/common';
import { type Attribution, Kind, ListAttributionsRequest } from '#contracts/attribution/v1/inventory';
import { parsePrefix } from '#net';
import { parseField } from '#runtime';
import { Access } from '../access/access-rule.js';
import { scopeOf } from '../access/caller.js';
import { Backends } from '../backends/backends.js';
import { CurrentExchange, Exchange } from '../http/exchange.js';
import { Area, Describe } from '../openapi/describe.js';
import { changesQuery, KINDS, pageOf, queryOf, reasonsQuery, reportQuery } from './parameters.js';
import { renderChange, renderReason } from './rendering.js';
import { answer, paged, PREFIXES, type Reply } from './replies.js';
import { infrastructureReport } from './report.js';

/** The blocks and domains that are attributed to one company: which, why and since when. */
@Controller(PREFIXES.map((prefix) => `${prefix}/companies/:guid`))
@Area('Companies')
@Access('reader')
export class InfrastructureController {
  constructor(private readonly backends: Backends) {}

  @Get('infrastructure/changes')
  @Describe('List changes to what a company has', { query: changesQuery, reply: 'changes' })
  async changes(@Param('guid') guid: string, @CurrentExchange() exchange: Exchange): Promise<Reply> {
    const query = queryOf(changesQuery, exchange);
    const bounds = (other: string | undefined): string[] =>
      [query.change_date, other].filter((date) => date !== undefined).sort();
    const request = {
      page: pageOf(query, guid, exchange),
      from: bounds(query.changed_date__gte).at(-1) ?? '',
      to: bounds(query.changed_date__lte)[0] ?? '',
      countries: [...query.country, ...query.county],
      kind: query.infrastructure_type ? KINDS[query.infrastructure_type] : Kind.UNSPECIFIED,
      sources: query.source,
    };
    const chunks = await Array.fromAsync(this.backends.inventory.listChanges(request, exchange.context));
    const { total, companies, countries, sources } = chunks[0]!;
    const summaries = {
      company: companies.map((one) => ({ company: one.name, guid: one.guid })),
      country: countries,
      source: sources,
    };
    return paged(
      exchange,
      query,
      total,
      chunks.flatMap(({ changes }) => changes.map(renderChange)),
      { summaries },
    );
  }

  /** By default, the reasons for the narrowest block that holds all of what was asked. */
  @Get('infrastructure/reasons')
  @Describe("See why a block is a company's", { query: reasonsQuery, reply: 'reasons' })
  async reasons(@Param('guid') guid: string, @CurrentExchange() exchange: Exchange): Promise<Reply> {
    const query = queryOf(reasonsQuery, exchange);
    const asked = parseField('net_cidr', parsePrefix, query.net_cidr);
    const found = await this.attributions(
      guid,
      { overlapping: asked.text, onlyActive: true, onlyOwn: !query.include_subsidiaries },
      exchange,
    );
    const narrowest = found.findLast(({ value }) => parsePrefix(value).length <= asked.length)?.value;
    return answer(
      exchange,
      query,
      found.filter(({ value }) => query.all_matching_cidrs || value === narrowest).map(renderReason),
    );
  }

  @Get('reports/infrastructure')
  @Describe("Get a company's blocks or domains as a table", {
    query: reportQuery,
    reply: 'infrastructureReport',
  })
  async report(@Param('guid') guid: string, @CurrentExchange() exchange: Exchange): Promise<string> {
    const { type, active_only: onlyActive } = queryOf(reportQuery, exchange);
    const report = infrastructureReport(
      KINDS[type],
      await this.attributions(guid, { kind: KINDS[type], onlyActive }, exchange),
    );
    exchange.reply.type('text/csv; charset=utf-8');
    return report;
  }

  private async attributions(
    guid: string,
    filter: Partial<ListAttributionsRequest>,
    { caller, context }: Exchange,
  ): Promise<Attribution[]> {
    const request = ListAttributionsRequest.create({ ...filter, page: { guid, scope: scopeOf(caller) } });
    return (await Array.fromAsync(this.backends.inventory.listAttributions(request, context))).flatMap(
      (chunk) => chunk.attributions,
    );
  }
}
