import { Injectable } from '@nestjs/common';
import type * as Wire from '#contracts/attribution/v1/companies';
import { canonicalAddress, formatDate, parseDomain } from '#net';
import { Clock, parseField, type RequestContext } from '#runtime';
import { type CompanyNode, definitionOf, subtreeOf } from '../companies/definition.js';
import { domainsAbove } from '../values.js';
import { RatingRow } from './entities.js';
import { type ListDefinition, ListQuery, ListReader, pageOf } from './list-query.js';
import { jsonRows, NODE, requireCompany, subtreeGuids, VISIBLE, visibleTo } from './shared-sql.js';

// A company has one rating a day at most, so this is a year's.
const MAX_RATINGS = 366;

const PRIMARY_DOMAIN = `coalesce(seeds #>> '{domains,0,value}', '')`;
const COMPANY = `json_strip_nulls(json_build_object(
  'guid', guid, 'name', name, 'industry', industry, 'primaryDomain', ${PRIMARY_DOMAIN}, 'parentGuid', coalesce(parent::text, ''),
  'customer', customer, 'addedDate', added_date, 'rating', rating, 'ratingDate', coalesce(to_char(rating_date, 'YYYY-MM-DD'), ''),
  'networkSizeV4', network_size_v4))`;

const COMPANIES: ListDefinition = {
  from: 'attribution.companies',
  item: COMPANY,
  searched: `name || ' ' || ${PRIMARY_DOMAIN}`,
  keys: {
    guid: 'guid',
    name: 'lower(name)',
    shortname: 'lower(name)',
    industry: 'industry',
    primary_domain: PRIMARY_DOMAIN,
    added_date: 'added_date',
    rating: 'rating',
    rating_date: 'rating_date',
    network_size_v4: 'network_size_v4',
  },
  order: 'lower(name), guid',
};

/** Lists, describes and counts companies. */
@Injectable()
export class CompanyQueries {
  constructor(
    private readonly lists: ListReader,
    private readonly clock: Clock,
  ) {}

  list(request: Wire.ListCompaniesRequest, context: RequestContext): Promise<Wire.ListCompaniesResponse> {
    const domain = request.domain && parseField('domain', parseDomain, request.domain);
    const address = request.address && parseField('address', canonicalAddress, request.address);
    const attributed = (condition: string): string =>
      `guid IN (SELECT company FROM attribution.attributions WHERE ${condition} AND (end_date IS NULL OR end_date > '${formatDate(this.clock.seconds())}'))`;
    const query = new ListQuery(COMPANIES, visibleTo(request.scope))
      .when(true, VISIBLE)
      .where(attributed('value = ANY(?)'), domain && [domain, ...domainsAbove(domain)])
      .where(attributed('prefix >>= ?::inet'), address);
    return this.lists.read(context, async (session) => {
      const { items, total } = await pageOf<Wire.Company>(session, query, request);
      const [first] = await jsonRows<Wire.Company>(
        session,
        `SELECT ${COMPANY} FROM attribution.companies WHERE ${VISIBLE} AND parent IS NULL ORDER BY customer <> $2, place LIMIT 1`,
        visibleTo(request.scope),
      );
      return { companies: items, total, first };
    });
  }

  describe(
    { guid: given, scope }: Wire.GetCompanyRequest,
    context: RequestContext,
  ): Promise<Wire.GetCompanyResponse> {
    const guid = given.toLowerCase();
    return this.lists.read(context, async (session) => {
      await requireCompany(session, guid, scope);
      const rows = await jsonRows<CompanyNode & { company: Wire.Company }>(
        session,
        `SELECT ${NODE}::jsonb || jsonb_build_object('company', ${COMPANY}) FROM attribution.companies
         WHERE guid IN (${subtreeGuids('$1::uuid')}) ORDER BY place`,
        [guid],
      );
      const ratings = await session.orm
        .getRepository(RatingRow)
        .find({ where: { company: guid }, order: { date: 'DESC' }, take: MAX_RATINGS });
      const nodes = subtreeOf(guid, rows);
      return {
        companies: nodes.map(({ company }) => company),
        definition: definitionOf(nodes[0]!, nodes),
        ratings: ratings.map(({ rating, date }) => ({ rating, date })),
      };
    });
  }

  async count(context: RequestContext): Promise<Record<string, number> | undefined> {
    const inRoots = 'WHERE company IN (SELECT guid FROM attribution.companies WHERE parent IS NULL)';
    const sql = `SELECT json_build_object('companies', (SELECT count(*) FROM attribution.companies),
      'assets', (SELECT count(*) FROM attribution.assets ${inRoots}), 'findings', (SELECT count(*) FROM attribution.findings ${inRoots}))`;
    return (await this.lists.read(context, (session) => jsonRows<Record<string, number>>(session, sql)))[0];
  }
}
