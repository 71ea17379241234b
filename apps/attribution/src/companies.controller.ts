import type * as Wire from '#contracts/attribution/v1/companies';
import { CompaniesServiceService } from '#contracts/attribution/v1/companies';
import { type Handlers, Serves } from '#rpc';
import type { RequestContext } from '#runtime';
import { Companies } from './companies/companies.js';
import { CompanyQueries } from './storage/company-queries.js';

@Serves(CompaniesServiceService)
export class CompaniesController implements Handlers<CompaniesServiceService> {
  constructor(
    private readonly companies: Companies,
    private readonly queries: CompanyQueries,
  ) {}

  applyCompanies(
    request: Wire.ApplyCompaniesRequest,
    context: RequestContext,
  ): Promise<Wire.ApplyCompaniesResponse> {
    return this.companies.apply(request, context);
  }

  async updateCompanies(
    request: Wire.UpdateCompaniesRequest,
    context: RequestContext,
  ): Promise<Wire.UpdateCompaniesResponse> {
    await this.companies.update(request, context);
    return {};
  }

  async deleteCompany(
    request: Wire.DeleteCompanyRequest,
    context: RequestContext,
  ): Promise<Wire.DeleteCompanyResponse> {
    await this.companies.delete(request, context);
    return {};
  }

  listCompanies(
    request: Wire.ListCompaniesRequest,
    context: RequestContext,
  ): Promise<Wire.ListCompaniesResponse> {
    return this.queries.list(request, context);
  }

  getCompany(request: Wire.GetCompanyRequest, context: RequestContext): Promise<Wire.GetCompanyResponse> {
    return this.queries.describe(request, context);
  }

  async expire(request: Wire.ExpireRequest, context: RequestContext): Promise<Wire.ExpireResponse> {
    return { expirations: await this.companies.expire(request, context) };
  }

  async annotateAsset(
    request: Wire.AnnotateAssetRequest,
    context: RequestContext,
  ): Promise<Wire.AnnotateAssetResponse> {
    await this.companies.annotate(request, context);
    return {};
  }

  async mergeScan(request: Wire.MergeScanRequest, context: RequestContext): Promise<Wire.MergeScanResponse> {
    return { added: await this.companies.mergeScan(request, context) };
  }
}
