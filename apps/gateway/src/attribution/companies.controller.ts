import { Controller } from '@nestjs/common';
import type * as api from '#api';
import type { ApplyCompaniesRequest, UpdateCompaniesRequest } from '#contracts/attribution/v1/companies';
import { ListAssetsRequest } from '#contracts/attribution/v1/inventory';
import { scopeOf } from '../access/caller.js';
import { Backends } from '../backends/backends.js';
import type { Exchange } from '../http/exchange.js';
import type { Input } from '../http/parameters.js';
import { Route } from '../http/route.js';
import { readCompanyUpdate, readNewCompany } from './parameters.js';
import { renderAsset, renderCompany } from './rendering.js';

/** Lets admins change companies. Recomputing a large tree can outlast a query's deadline, so these calls have none. */
@Controller()
export class CompaniesController {
  constructor(private readonly backends: Backends) {}

  @Route('POST /ratings/v1/companies', readNewCompany)
  async create(exchange: Exchange, request: ApplyCompaniesRequest): Promise<api.Company> {
    const { guids } = await this.backends.companies.applyCompanies(request, exchange.unbounded());
    return this.show(exchange, guids[0]!);
  }

  @Route('PUT /ratings/v1/companies/{guid}', readCompanyUpdate)
  @Route('PATCH /ratings/v1/companies/{guid}', readCompanyUpdate)
  async update(exchange: Exchange, request: UpdateCompaniesRequest): Promise<api.Company> {
    await this.backends.companies.updateCompanies(request, exchange.unbounded());
    return this.show(exchange, request.companies[0]!.guid);
  }

  @Route('DELETE /ratings/v1/companies/{guid}')
  async delete(exchange: Exchange, { path }: Input<'DELETE /ratings/v1/companies/{guid}'>): Promise<void> {
    const request = { guid: path.guid, scope: scopeOf(exchange.caller) };
    await this.backends.companies.deleteCompany(request, exchange.unbounded());
  }

  /** Answers with the asset, or with an empty object where the company does not have it now. */
  @Route('PATCH /ratings/v1/companies/{guid}/assets/{asset}')
  async annotate(
    exchange: Exchange,
    {
      path: { guid, asset },
      body: { tags, importance },
    }: Input<'PATCH /ratings/v1/companies/{guid}/assets/{asset}'>,
  ): Promise<api.Selectable<api.Asset>> {
    const scope = scopeOf(exchange.caller);
    const request = {
      guid,
      asset,
      scope,
      setTags: tags !== undefined,
      tags: tags ?? [],
      importance: importance === null ? '' : importance,
    };
    await this.backends.companies.annotateAsset(request, exchange.unbounded());
    const search = ListAssetsRequest.create({ page: { guid, scope }, assets: [asset] });
    const [chunk] = await Array.fromAsync(this.backends.inventory.listAssets(search, exchange.unbounded()));
    return chunk?.assets.map(renderAsset)[0] ?? {};
  }

  @Route('POST /ratings/v1/companies/infrastructure/expiration')
  async expire(
    exchange: Exchange,
    { body }: Input<'POST /ratings/v1/companies/infrastructure/expiration'>,
  ): Promise<api.Expirations> {
    const request = {
      scope: scopeOf(exchange.caller),
      expirations: body.expirations.map(({ end_date, ...seed }) => ({ ...seed, endDate: end_date ?? '' })),
    };
    const { expirations } = await this.backends.companies.expire(request, exchange.unbounded());
    return {
      infrastructure_type: body.infrastructure_type,
      expirations: expirations.map(({ company, infrastructure, endDate }) => ({
        company,
        infrastructure,
        end_date: endDate,
      })),
    };
  }

  private async show(exchange: Exchange, guid: string): Promise<api.Company> {
    const request = { guid, scope: scopeOf(exchange.caller) };
    return renderCompany(await this.backends.companies.getCompany(request, exchange.unbounded()));
  }
}
