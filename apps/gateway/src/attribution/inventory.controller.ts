import { Controller, Get, Param } from '@nestjs/common';
import { Access } from '../access/access-rule.js';
import { scopeOf } from '../access/caller.js';
import { Backends } from '../backends/backends.js';
import { CurrentExchange, Exchange } from '../http/exchange.js';
import { Area, Describe } from '../openapi/describe.js';
import { countryCode } from './country-names.js';
import { assetsQuery, findingsQuery, formatQuery, pageOf, queryOf } from './parameters.js';
import { renderAsset, renderFinding } from './rendering.js';
import { answer, paged, PREFIXES, type Reply } from './replies.js';

/** One company's assets, and what was found on them. */
@Controller(PREFIXES.map((prefix) => `${prefix}/companies/:guid`))
@Area('Companies')
@Access('reader')
export class InventoryController {
  constructor(private readonly backends: Backends) {}

  @Get('assets')
  @Describe("List a company's assets", { query: assetsQuery, reply: 'assets' })
  async assets(@Param('guid') guid: string, @CurrentExchange() exchange: Exchange): Promise<Reply> {
    const query = queryOf(assetsQuery, exchange);
    const request = {
      page: pageOf(query, guid, exchange),
      assets: query.asset,
      addresses: query.ip_address,
      isIp: query.is_ip,
      countryCodes: both(query.country_codes, query.countries.map(countryCode)),
      hostedBy: query['hosted_by.guid'],
      subsidiaries: query['origin_subsidiary.guid'],
      // The published API has these two the other way round from their names.
      onlyHosted: query.hosted_by_isnull ?? false,
      onlySubsidiaries: query.origin_subsidiary_isnull ?? false,
      calculated: query.importance_categories,
      assigned: query.importance_overrides,
      combined: query['combined_overrides.importance'],
      isAssigned: query.overrides_isnull === undefined ? undefined : !query.overrides_isnull,
      products: query['product.name-version'].map((pair) => pair.replace(/\s*:\s*/, ':').replace(/:$/, '')),
      support: query['product.support'],
      vendors: query['product.vendor'],
      services: query.services,
      tags: query.tags_contains,
    };
    const chunks = await Array.fromAsync(this.backends.inventory.listAssets(request, exchange.context));
    return paged(
      exchange,
      query,
      chunks[0]!.total,
      chunks.flatMap(({ assets }) => assets.map(renderAsset)),
    );
  }

  @Get('findings')
  @Describe("List a company's findings", { query: findingsQuery, reply: 'findings' })
  async findings(@Param('guid') guid: string, @CurrentExchange() exchange: Exchange): Promise<Reply> {
    const query = queryOf(findingsQuery, exchange);
    const request = {
      page: pageOf(query, guid, exchange),
      firstSeenFrom: query.first_seen_gte ?? '',
      lastSeenFrom: query.last_seen_gte ?? '',
      lastSeenTo: query.last_seen_lte ?? '',
      severityFrom: query.severity_gte ?? 0,
      severityCategories: query.severity_category,
      riskVectors: query.risk_vector,
      riskCategories: query.risk_category,
      assets: query['assets.asset'],
      affectsRating: query.affects_rating,
    };
    const chunks = await Array.fromAsync(this.backends.inventory.listFindings(request, exchange.context));
    return paged(
      exchange,
      query,
      chunks[0]!.total,
      chunks.flatMap(({ findings }) => findings.map(renderFinding)),
    );
  }

  @Get('countries')
  @Describe("Count a company's addresses by country", { query: formatQuery, reply: 'countries' })
  async countries(@Param('guid') guid: string, @CurrentExchange() exchange: Exchange): Promise<Reply> {
    const { ipv4, unknown } = await this.backends.inventory.countCountries(
      { guid, scope: scopeOf(exchange.caller) },
      exchange.context,
    );
    return answer(exchange, queryOf(formatQuery, exchange), { ipv4, ipv4_unknown: unknown || undefined });
  }
}

/** Two filters on one thing. Where they have nothing in common, the result is a filter that nothing passes. */
function both(a: string[], b: string[]): string[] {
  if (a.length === 0 || b.length === 0) return [...a, ...b];
  return ['none', ...a.filter((one) => b.includes(one.toUpperCase()))];
}
