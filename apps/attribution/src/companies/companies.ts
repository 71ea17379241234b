import { Injectable } from '@nestjs/common';
import type * as Wire from '#contracts/attribution/v1/companies';
import { formatDate, parseCustomer } from '#net';
import { ownerFrom } from '#rpc';
import { Clock, Failure, invalidField, parseEach, parseField, type RequestContext } from '#runtime';
import { Database } from '#storage';
import { IMPORTANCE_CATEGORIES } from '../derive/formulas.js';
import { Refresher } from '../derive/refresher.js';
import { CompanyTables } from '../storage/company-tables.js';
import { mergeScan } from '../storage/scan-tables.js';
import { parseAsset, parseDate, parseGuid, parseInfrastructure, parseLabel } from '../values.js';
import { checkDefinition, parseFieldName, withStoredValues } from './definition.js';
import { checkScan } from './scan.js';
import { planChange } from './tree-change.js';

// The published API's beginning of time.
const EARLIEST_END = '2011-01-01';

/** Every write that a caller can make. Each then brings the trees that it touched up to date. */
@Injectable()
export class Companies {
  constructor(
    private readonly database: Database,
    private readonly refresher: Refresher,
    private readonly clock: Clock,
  ) {}

  async apply(
    request: Wire.ApplyCompaniesRequest,
    context: RequestContext,
  ): Promise<Wire.ApplyCompaniesResponse> {
    const checked = checkRequest(request);
    const change = await this.write(context, async (tables) => {
      const planned = planChange(checked, await tables.nodesOf(checked.customer));
      await tables.save(planned, this.today());
      return planned;
    });
    await this.refresher.refresh(change.roots, context);
    return { guids: change.tops, added: change.added, removed: change.removed.length };
  }

  /** The stored values are read under the write lock, so that no concurrent change is overwritten with them. */
  async update(request: Wire.UpdateCompaniesRequest, context: RequestContext): Promise<void> {
    if (request.companies.length === 0) throw invalidField('companies', 'needs at least one');
    const fields = parseEach('fields', request.fields, parseFieldName);
    const roots = await this.write(context, async (tables) => {
      const customer = await customerOfAll(request, tables);
      const known = await tables.nodesOf(customer);
      const companies = request.companies.map((given) => withStoredValues(given, fields, known));
      const checked = checkRequest({ customer, companies, parentGuid: request.parentGuid, onlyNew: false });
      const planned = planChange(checked, known);
      await tables.save(planned, this.today());
      return planned.roots;
    });
    await this.refresher.refresh(roots, context);
  }

  async delete({ scope, guid }: Wire.DeleteCompanyRequest, context: RequestContext): Promise<void> {
    const root = await this.write(context, async (tables) => {
      const found = await tables.rootAbove(guid, scope);
      await tables.remove([guid]);
      return found;
    });
    await this.refresher.refresh([root], context);
  }

  async expire(
    { scope, expirations: given }: Wire.ExpireRequest,
    context: RequestContext,
  ): Promise<Wire.Expiration[]> {
    if (given.length === 0) throw invalidField('expirations', 'needs at least one');
    const expirations = parseEach('expirations', given, (one) => this.checkExpiration(one));
    const roots = await this.write(context, async (tables) => {
      const found = new Set<string>();
      for (const expiration of expirations) {
        found.add(await tables.rootAbove(expiration.company, scope));
        await tables.expire(expiration);
      }
      return [...found];
    });
    await this.refresher.refresh(roots, context);
    return expirations;
  }

  async annotate(request: Wire.AnnotateAssetRequest, context: RequestContext): Promise<void> {
    const asset = parseField('asset', parseAsset, request.asset);
    const tags = request.setTags ? parseEach('tags', request.tags, parseLabel) : undefined;
    const { importance } = request;
    if (importance && !IMPORTANCE_CATEGORIES.includes(importance)) {
      throw invalidField('importance', `must be one of ${IMPORTANCE_CATEGORIES.join(', ')}`);
    }
    await this.write(context, async (tables) => {
      await tables.rootAbove(request.guid, request.scope);
      if (!(await tables.annotate(request.guid, asset, tags, importance)))
        throw new Failure('not_found', `${asset} is not one of the company's assets`);
    });
  }

  /** Says how much of a scan was new. */
  async assess(request: Wire.MergeScanRequest, context: RequestContext): Promise<number> {
    const scan = checkScan(request);
    const owner = ownerFrom(request.owner);
    const added = await this.database.transaction(context, (session) => mergeScan(session, owner, scan));
    if (!request.moreFollows) await this.refresher.refreshStale(context);
    return added;
  }

  private write<T>(context: RequestContext, work: (tables: CompanyTables) => Promise<T>): Promise<T> {
    return this.database.transaction(context, async (session) => work(await CompanyTables.locked(session)));
  }

  private checkExpiration({ company, infrastructure, endDate }: Wire.Expiration): Wire.Expiration {
    const today = this.today();
    const date = parseField('end_date', parseDate, endDate) || today;
    if (date < EARLIEST_END || date > today)
      throw invalidField('end_date', `must be from ${EARLIEST_END} to today, ${today}`);
    return {
      company,
      infrastructure: parseField('infrastructure', parseInfrastructure, infrastructure),
      endDate: date,
    };
  }

  private today(): string {
    return formatDate(this.clock.seconds());
  }
}

function checkRequest(request: Wire.ApplyCompaniesRequest): Wire.ApplyCompaniesRequest {
  return {
    ...request,
    customer: request.customer && parseField('customer', parseCustomer, request.customer),
    parentGuid: request.parentGuid && parseField('parent_guid', parseGuid, request.parentGuid),
    companies: parseEach('companies', request.companies, checkDefinition),
  };
}

/** The one customer that all the companies of an update belong to. */
async function customerOfAll(
  { scope, companies, customer: expected }: Wire.UpdateCompaniesRequest,
  tables: CompanyTables,
): Promise<string> {
  const customers = new Set<string>();
  for (const { guid } of companies) customers.add(await tables.customerOf(guid, scope));
  if (customers.size > 1) throw invalidField('companies', 'must all belong to one customer');
  if (expected !== undefined && !customers.has(expected)) throw invalidField('customer', 'cannot be changed');
  return [...customers][0]!;
}
