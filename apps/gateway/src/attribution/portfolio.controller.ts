import { Controller } from '@nestjs/common';
import type * as api from '#api';
import { ListCompaniesRequest, type ListCompaniesResponse } from '#contracts/attribution/v1/companies';
import { plainForm } from '#net';
import { scopeOf } from '../access/caller.js';
import { Backends } from '../backends/backends.js';
import type { Exchange } from '../http/exchange.js';
import { BadValue, type Input } from '../http/parameters.js';
import { Route } from '../http/route.js';
import { quotaStatus } from './errors.js';
import { type QueryReadLast, readQueryLast } from './parameters.js';
import {
  renderCompany,
  renderPortfolioCompany,
  renderProvider,
  renderSummary,
  renderTree,
} from './rendering.js';
import {
  type Formatted,
  type FormattedPage,
  type FormattedRow,
  inFormat,
  pageReply,
  pageRequest,
  paginate,
  rowReply,
} from './replies.js';

/** Lists and shows companies. */
@Controller()
export class PortfolioController {
  constructor(private readonly backends: Backends) {
    // Reading the setting now makes a bad value stop the start, rather than fail the first refusal.
    quotaStatus();
  }

  /** Existing clients read this list without paging, so by default it is whole. */
  @Route('GET /ratings/v1/companies')
  async companies(
    exchange: Exchange,
    input: Input<'GET /ratings/v1/companies'>,
  ): Promise<Formatted<api.CompanyList>> {
    const query = { limit: Number.MAX_SAFE_INTEGER, ...input.query };
    const { companies, total, first } = await this.list(exchange, query);
    const { results, ...head } = paginate(exchange, query, total, companies.map(renderSummary));
    const body = { ...head, companies: results, my_company: first ? renderSummary(first) : null };
    return inFormat(exchange, query, body, results);
  }

  @Route('GET /ratings/v1/companies/search')
  async search(
    exchange: Exchange,
    { query }: Input<'GET /ratings/v1/companies/search'>,
  ): Promise<FormattedPage<api.CompanySummary>> {
    const { domain = '', name = query.q } = query;
    if (!domain && !name) throw new BadValue('domain', undefined, 'is required, or else name');
    const { companies, total } = await this.list(exchange, { ...query, q: name }, plainForm(domain));
    return pageReply(exchange, query, total, companies.map(renderSummary));
  }

  @Route('GET /ratings/v2/portfolio')
  async portfolio(
    exchange: Exchange,
    { query }: Input<'GET /ratings/v2/portfolio'>,
  ): Promise<FormattedPage<api.PortfolioCompany>> {
    const { companies, total } = await this.list(exchange, query);
    return pageReply(exchange, query, total, companies.map(renderPortfolioCompany));
  }

  @Route('GET /ratings/v1/portfolio/providers')
  async providers(
    exchange: Exchange,
    { query }: Input<'GET /ratings/v1/portfolio/providers'>,
  ): Promise<FormattedPage<api.ServiceProvider>> {
    const request = { page: pageRequest(exchange, query) };
    const { providers, total } = await this.backends.inventory.listProviders(request, exchange.context);
    return pageReply(exchange, query, total, providers.map(renderProvider));
  }

  @Route('GET /ratings/v1/users/current')
  async user(exchange: Exchange): Promise<api.CurrentUser> {
    const { keyId, customer } = exchange.caller;
    const { first } = await this.list(exchange, { fields: [], sort: [], limit: 1 });
    return { id: keyId, customer: { name: customer || null, my_company_guid: first?.guid ?? null } };
  }

  @Route('GET /ratings/v1/companies/{guid}')
  async company(
    exchange: Exchange,
    { path, query }: Input<'GET /ratings/v1/companies/{guid}'>,
  ): Promise<FormattedRow<api.Company>> {
    const request = { guid: path.guid, scope: scopeOf(exchange.caller) };
    return rowReply(
      exchange,
      query,
      renderCompany(await this.backends.companies.getCompany(request, exchange.context)),
    );
  }

  @Route('GET /ratings/v1/companies/{guid}/company-tree', readQueryLast)
  async tree(exchange: Exchange, { guid, query }: QueryReadLast): Promise<FormattedRow<api.CompanyTree>> {
    const request = { guid, scope: scopeOf(exchange.caller) };
    const { companies } = await this.backends.companies.getCompany(request, exchange.context);
    return rowReply(exchange, query(), renderTree(companies[0]!, companies));
  }

  private list(exchange: Exchange, query: api.PageQuery, domain = ''): Promise<ListCompaniesResponse> {
    const request = ListCompaniesRequest.create({ ...pageRequest(exchange, query), domain });
    return this.backends.companies.listCompanies(request, exchange.context);
  }
}
