import { Injectable } from '@nestjs/common';
import type * as Wire from '#contracts/attribution/v1/inventory';
import { Page } from '#contracts/attribution/v1/inventory';
import { formatDate, parsePrefix } from '#net';
import { Clock, parseField, type RequestContext } from '#runtime';
import { parseDate } from '../values.js';
import { chunksIn, type ListDefinition, ListQuery, ListReader, lowerCase } from './list-query.js';
import { jsonRows, requireCompany, subtreeGuids } from './shared-sql.js';

const field = (name: string): string => `(claim ->> '${name}')`;
const PARTY = `jsonb_build_object('guid', guid, 'name', name)`;
const CLAIM = `claim || jsonb_build_object('company', ${PARTY})`;
const SEARCHED = `concat_ws(' ', ${field('value')}, ${field('source')}, name, ${field('reasons')})`;
const IN_SUBTREE = `company IN (${subtreeGuids('?::uuid')})`;
const OF_KIND = `${field('kind')}::int = ?`;
const KEYS = {
  infrastructure: field('value'),
  infrastructure_type: field('kind'),
  source: field('source'),
  country: `nullif(${field('country')}, '')`,
  start_date: field('startDate'),
  end_date: `nullif(${field('endDate')}, '')`,
  company: 'name',
};

const ATTRIBUTIONS: ListDefinition = {
  from: 'attribution.attributions JOIN attribution.companies ON guid = company',
  item: CLAIM,
  searched: SEARCHED,
  keys: KEYS,
  order: 'prefix, value, company, attributions.source',
};

const CHANGES: ListDefinition = {
  from: 'attribution.changes JOIN attribution.companies ON guid = company',
  item: `json_build_object('date', date, 'type', type, 'previousEndDate', previous_end_date, 'attribution', ${CLAIM})`,
  searched: SEARCHED,
  keys: { ...KEYS, change_date: 'date', infrastructure_change_type: 'type' },
  order: 'changes.place DESC',
};

type Summaries = Pick<Wire.ListChangesResponse, 'companies' | 'countries' | 'sources'>;

/** Lists a company's attributions and their changes, and counts its addresses by country. */
@Injectable()
export class InfrastructureQueries {
  constructor(
    private readonly lists: ListReader,
    private readonly clock: Clock,
  ) {}

  async *attributions(
    { page = Page.create(), ...filter }: Wire.ListAttributionsRequest,
    context: RequestContext,
  ): AsyncGenerator<Wire.ListAttributionsResponse> {
    const query = new ListQuery(ATTRIBUTIONS, [])
      .where(filter.onlyOwn ? 'company = ?' : IN_SUBTREE, page.guid)
      .where(OF_KIND, filter.kind || undefined)
      .where('(end_date IS NULL OR end_date > ?)', filter.onlyActive ? formatDate(this.clock.seconds()) : '')
      .where(
        'prefix && ?::inet',
        filter.overlapping && parseField('overlapping', parsePrefix, filter.overlapping).text,
      );
    const found = await this.lists.ofCompany<Wire.Attribution>(query, page, context);
    for (const attributions of chunksIn(found)) yield { attributions, total: found.total };
  }

  async *changes(
    { page = Page.create(), ...filter }: Wire.ListChangesRequest,
    context: RequestContext,
  ): AsyncGenerator<Wire.ListChangesResponse> {
    const query = new ListQuery(CHANGES, [])
      .where(IN_SUBTREE, page.guid)
      .where('date >= ?', parseField('from', parseDate, filter.from))
      .where('date <= ?', parseField('to', parseDate, filter.to))
      .where(`lower(${field('country')}) = ANY(?)`, lowerCase(filter.countries))
      .where(OF_KIND, filter.kind || undefined)
      .where(`lower(${field('source')}) = ANY(?)`, lowerCase(filter.sources));
    const found = await this.lists.ofCompany<Wire.Change>(query, page, context);
    const distinct = (value: string, condition = 'true'): string =>
      `coalesce(jsonb_agg(DISTINCT ${value}) FILTER (WHERE ${condition}), '[]')`;
    const [summaries] = await this.lists.read(context, (session) =>
      jsonRows<Summaries>(
        session,
        `SELECT json_build_object('companies', ${distinct(PARTY)}, 'sources', ${distinct(field('source'))},
                                  'countries', ${distinct(field('country'), `${field('country')} <> ''`)})
         FROM ${CHANGES.from} WHERE company IN (${subtreeGuids('$1::uuid')})`,
        [page.guid],
      ),
    );
    for (const changes of chunksIn(found)) yield { changes, total: found.total, ...summaries! };
  }

  countries(
    { guid, scope }: Wire.CountCountriesRequest,
    context: RequestContext,
  ): Promise<Wire.CountCountriesResponse> {
    return this.lists.read(context, async (session) => {
      const { '': unknown = 0, ...ipv4 } = (await requireCompany(session, guid, scope)).countries;
      return { ipv4, unknown };
    });
  }
}
