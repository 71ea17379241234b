import { Injectable } from '@nestjs/common';
import type * as Wire from '#contracts/attribution/v1/inventory';
import { Page } from '#contracts/attribution/v1/inventory';
import { canonicalAddress } from '#net';
import { parseEach, parseField, type RequestContext } from '#runtime';
import { parseAsset, parseDate } from '../values.js';
import { chunksIn, type ListDefinition, ListQuery, ListReader, lowerCase, pageOf } from './list-query.js';
import { VISIBLE, visibleTo } from './shared-sql.js';

const ANNOTATED = 'attribution.assets LEFT JOIN attribution.annotations USING (origin, asset)';
const COMBINED = 'coalesce(override, category)';
const TAGS = `tags || coalesce(own_tags, '{}')`;
const rankOf = (category: string): string => `array_position('{none,low,medium,high,critical}', ${category})`;
const hasProduct = (condition: string): string =>
  `EXISTS (SELECT FROM jsonb_array_elements(products) p WHERE ${condition})`;

const ASSETS: ListDefinition = {
  from: ANNOTATED,
  item: `json_strip_nulls(json_build_object(
    'asset', asset, 'isIp', is_ip, 'addresses', addresses, 'countryCode', country_code, 'latitude', latitude, 'longitude', longitude,
    'hostedBy', CASE WHEN host_guid IS NOT NULL THEN json_build_object('guid', host_guid, 'name', host_name) END,
    'importance', importance, 'importanceCategory', category, 'importanceOverride', coalesce(override, ''),
    'services', services, 'products', products, 'findings', findings, 'tags', ${TAGS},
    'originSubsidiary', CASE WHEN origin <> company THEN
      (SELECT json_build_object('guid', guid, 'name', name) FROM attribution.companies WHERE guid = origin) END))`,
  searched: `concat_ws(' ', asset, host_name, array_to_string(addresses || services || ${TAGS}, ' '))`,
  keys: {
    asset: 'asset',
    asset_type: 'is_ip',
    is_ip: 'is_ip',
    ip_addresses: 'addresses[1]::inet',
    country: `nullif(country_code, '')`,
    country_code: `nullif(country_code, '')`,
    hosted_by: 'host_name',
    'hosted_by.name': 'host_name',
    importance: 'importance',
    importance_category: rankOf('category'),
    'overrides.importance': rankOf('override'),
    'combined_overrides.importance': rankOf(COMBINED),
    latitude: 'latitude',
    longitude: 'longitude',
    findings: 'total',
    'findings.total_count': 'total',
  },
  order: 'importance DESC NULLS LAST, asset',
};

const field = (name: string): string => `(finding ->> '${name}')`;
const SEVERITY = `${field('severity')}::float8`;

const FINDINGS: ListDefinition = {
  from: `attribution.findings LEFT JOIN (${ANNOTATED}) USING (company, asset)`,
  item: `finding || jsonb_build_object('isIp', is_ip, 'importance', importance, 'importanceCategory', ${COMBINED})`,
  searched: `concat_ws(' ', asset, ${field('title')}, ${field('evidenceKey')}, ${field('riskVectorLabel')})`,
  keys: {
    'assets.asset': 'asset',
    evidence_key: field('evidenceKey'),
    first_seen: field('firstSeen'),
    last_seen: field('lastSeen'),
    risk_category: field('riskCategory'),
    risk_vector: field('riskVector'),
    severity: SEVERITY,
    severity_category: SEVERITY,
    affects_rating: field('affectsRating'),
  },
  order: 'place',
};

const PROVIDERS: ListDefinition = {
  from: `(SELECT host_guid, min(host_name) AS name, count(DISTINCT company) AS companies, count(DISTINCT asset) FILTER (WHERE NOT is_ip) AS domains
          FROM attribution.assets JOIN attribution.companies ON guid = company WHERE ${VISIBLE} AND host_guid IS NOT NULL GROUP BY host_guid) providers`,
  item: `json_build_object('party', json_build_object('guid', host_guid, 'name', name), 'companyCount', companies, 'domainCount', domains)`,
  searched: 'name',
  keys: {
    provider_guid: 'host_guid',
    provider_name: 'lower(name)',
    company_count: 'companies',
    domain_count: 'domains',
  },
  order: 'domains DESC, name, host_guid',
};

/** Lists a company's assets and findings, and the providers that host them. */
@Injectable()
export class AssetQueries {
  constructor(private readonly lists: ListReader) {}

  async *assets(
    { page = Page.create(), ...filter }: Wire.ListAssetsRequest,
    context: RequestContext,
  ): AsyncGenerator<Wire.ListAssetsResponse> {
    const query = new ListQuery(ASSETS, [])
      .where('company = ?', page.guid)
      .where('asset = ANY(?)', parseEach('assets', filter.assets, parseAsset))
      .where('addresses && ?', parseEach('addresses', filter.addresses, canonicalAddress))
      .where('is_ip = ?', filter.isIp)
      .where('lower(country_code) = ANY(?)', lowerCase(filter.countryCodes))
      .where('host_guid = ANY(?)', lowerCase(filter.hostedBy))
      .when(filter.onlyHosted, 'host_guid IS NOT NULL')
      .where('origin <> company AND origin::text = ANY(?)', lowerCase(filter.subsidiaries))
      .when(filter.onlySubsidiaries, 'origin <> company')
      .where('category = ANY(?)', lowerCase(filter.calculated))
      .where('override = ANY(?)', lowerCase(filter.assigned))
      .where(`${COMBINED} = ANY(?)`, lowerCase(filter.combined))
      .where('(override IS NOT NULL) = ?', filter.isAssigned)
      .where(
        hasProduct(
          `ARRAY[lower(p ->> 'product'), lower((p ->> 'product') || ':' || coalesce(nullif(p ->> 'version', ''), 'unknown'))] && ?`,
        ),
        lowerCase(filter.products),
      )
      .where(hasProduct(`p ->> 'support' = ANY(?)`), lowerCase(filter.support))
      .where(hasProduct(`ARRAY[p ->> 'vendorGuid', lower(p ->> 'vendor')] && ?`), lowerCase(filter.vendors))
      .where(
        'services && ?',
        filter.services.map((service) => service.toUpperCase()),
      )
      .where(`(${TAGS}) && ?`, filter.tags);
    const found = await this.lists.ofCompany<Wire.Asset>(query, page, context);
    for (const assets of chunksIn(found)) yield { assets, total: found.total };
  }

  async *findings(
    { page = Page.create(), ...filter }: Wire.ListFindingsRequest,
    context: RequestContext,
  ): AsyncGenerator<Wire.ListFindingsResponse> {
    const query = new ListQuery(FINDINGS, [])
      .where('company = ?', page.guid)
      .where(`${field('firstSeen')} >= ?`, parseField('first_seen_from', parseDate, filter.firstSeenFrom))
      .where(`${field('lastSeen')} >= ?`, parseField('last_seen_from', parseDate, filter.lastSeenFrom))
      .where(`${field('lastSeen')} <= ?`, parseField('last_seen_to', parseDate, filter.lastSeenTo))
      .where(`${SEVERITY} >= ?`, filter.severityFrom)
      .where(`${field('severityCategory')} = ANY(?)`, lowerCase(filter.severityCategories))
      .where(`${field('riskVector')} = ANY(?)`, lowerCase(filter.riskVectors))
      .where(`lower(${field('riskCategory')}) = ANY(?)`, lowerCase(filter.riskCategories))
      .where('asset = ANY(?)', parseEach('assets', filter.assets, parseAsset))
      .where(`${field('affectsRating')}::boolean = ?`, filter.affectsRating);
    const found = await this.lists.ofCompany<Wire.Finding>(query, page, context);
    for (const findings of chunksIn(found)) yield { findings, total: found.total };
  }

  async providers(
    { page = Page.create() }: Wire.ListProvidersRequest,
    context: RequestContext,
  ): Promise<Wire.ListProvidersResponse> {
    const query = new ListQuery(PROVIDERS, visibleTo(page.scope));
    const { items, total } = await this.lists.read(context, (session) =>
      pageOf<Wire.Provider>(session, query, page),
    );
    return { providers: items, total };
  }
}
