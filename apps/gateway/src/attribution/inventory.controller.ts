import { Controller } from '@nestjs/common';
import type * as api from '#api';
import { scopeOf } from '../access/caller.js';
import { Backends } from '../backends/backends.js';
import type { Exchange } from '../http/exchange.js';
import type { Input } from '../http/parameters.js';
import { Route } from '../http/route.js';
import { countryCode } from './country-names.js';
import { type QueryReadLast, readQueryLast } from './parameters.js';
import { renderAsset, renderFinding } from './rendering.js';
import { type FormattedPage, type FormattedRow, pageReply, pageRequest, rowReply } from './replies.js';

/** One company's assets, and what was found on them. */
@Controller()
export class InventoryController {
  constructor(private readonly backends: Backends) {}

  @Route('GET /ratings/v1/companies/{guid}/assets')
  async assets(
    exchange: Exchange,
    { path, query }: Input<'GET /ratings/v1/companies/{guid}/assets'>,
  ): Promise<FormattedPage<api.Asset>> {
    const request = {
      page: pageRequest(exchange, query, path.guid),
      assets: query.asset,
      addresses: query.ip_address,
      isIp: query.is_ip,
      countryCodes: intersection(query.country_codes, query.countries.map(countryCode)),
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
    const rows = chunks.flatMap(({ assets }) => assets.map(renderAsset));
    return pageReply(exchange, query, chunks[0]!.total, rows);
  }

  @Route('GET /ratings/v1/companies/{guid}/findings')
  async findings(
    exchange: Exchange,
    { path, query }: Input<'GET /ratings/v1/companies/{guid}/findings'>,
  ): Promise<FormattedPage<api.Finding>> {
    const request = {
      page: pageRequest(exchange, query, path.guid),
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
    const rows = chunks.flatMap(({ findings }) => findings.map(renderFinding));
    return pageReply(exchange, query, chunks[0]!.total, rows);
  }

  @Route('GET /ratings/v1/companies/{guid}/countries', readQueryLast)
  async countries(
    exchange: Exchange,
    { guid, query }: QueryReadLast,
  ): Promise<FormattedRow<api.CountryCounts>> {
    const request = { guid, scope: scopeOf(exchange.caller) };
    const { ipv4, unknown } = await this.backends.inventory.countCountries(request, exchange.context);
    return rowReply<api.CountryCounts>(exchange, query(), { ipv4, ipv4_unknown: unknown || undefined });
  }
}

/**
 * Combines two filters on country codes. An empty list would be no filter at all, so the result has a code that no
 * country has, in case the two have nothing in common.
 */
function intersection(a: string[], b: string[]): string[] {
  if (a.length === 0 || b.length === 0) return [...a, ...b];
  return ['none', ...a.filter((one) => b.includes(one.toUpperCase()))];
}
