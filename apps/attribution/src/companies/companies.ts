import { Injectable } from '@nestjs/common';
import type * as Wire from '#contracts/attribution/v1/companies';
import { formatDate, parseCustomer } from '#net';
import { MANUAL, provenanceFrom, UndoLog } from '#provenance';
import { Clock, Failure, invalidField, parseEach, parseField, type RequestContext } from '#runtime';
import { Database } from '#storage';
import { ownerFrom } from '#tenancy';
import { IMPORTANCE_CATEGORIES } from '../derive/formulas.js';
import { Refresher } from '../derive/refresher.js';
import { CompanyRepository } from '../storage/company.repository.js';
import { saveScan } from '../storage/scan.repository.js';
import { parseAsset, parseDate, parseGuid, parseInfrastructure, parseLabel } from '../values.js';
import { checkDefinition, parseFieldName, withStoredValues } from './definition.js';
import { checkScan } from './scan.js';
import { planChange } from './tree-change.js';

// The published API accepts no earlier end date.
const EARLIEST_END = '2011-01-01';

/** The writes that callers can make. A write that changes a tree refreshes it before returning. */
@Injectable()
export class Companies {
  constructor(
    private readonly database: Database,
    private readonly refresher: Refresher,
    private readonly undoLog: UndoLog,
    private readonly clock: Clock,
  ) {}

  async apply(
    request: Wire.ApplyCompaniesRequest,
    context: RequestContext,
  ): Promise<Wire.ApplyCompaniesResponse> {
    const checked = checkRequest(request);
    const provenance = provenanceFrom(request.provenance, MANUAL);
    const change = await this.write(
      context,
      async (repository) => {
        const planned = planChange(checked, await repository.nodesOf(checked.customer));
        await repository.save(checked.customer, planned, this.today());
        return planned;
      },
      provenance,
      checked.customer,
    );
    if (!provenance.dryRun) await this.refresher.refresh(change.roots, context);
    return { guids: change.guids, added: change.added, removed: change.removed.length };
  }

  /** The stored values are read under the write lock, so that no concurrent change is overwritten with them. */
  async update(request: Wire.UpdateCompaniesRequest, context: RequestContext): Promise<void> {
    if (request.companies.length === 0) throw invalidField('companies', 'needs at least one');
    const fields = parseEach('fields', request.fields, parseFieldName);
    const roots = await this.write(context, async (repository) => {
      const customer = await customerOfAll(request, repository);
      const known = await repository.nodesOf(customer);
      const companies = request.companies.map((given) => withStoredValues(given, fields, known));
      const checked = checkRequest({ customer, companies, parentGuid: request.parentGuid, onlyNew: false });
      const planned = planChange(checked, known);
      await repository.save(checked.customer, planned, this.today());
      return planned.roots;
    });
    await this.refresher.refresh(roots, context);
  }

  async delete({ scope, guid }: Wire.DeleteCompanyRequest, context: RequestContext): Promise<void> {
    const root = await this.write(context, async (repository) => {
      const found = await repository.markTreeStale(guid, scope);
      await repository.remove(guid);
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
    const roots = await this.write(context, async (repository) => {
      const found = new Set<string>();
      for (const expiration of expirations) {
        found.add(await repository.markTreeStale(expiration.company, scope));
        await repository.expire(expiration);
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
    await this.write(context, async (repository) => {
      await repository.markTreeStale(request.guid, request.scope);
      if (!(await repository.annotate(request.guid, asset, tags, importance)))
        throw new Failure('not_found', `${asset} is not one of the company's assets`);
    });
  }

  /** Stores a scan, and returns how many of its ports, results and release cycles were new. */
  async mergeScan(request: Wire.MergeScanRequest, context: RequestContext): Promise<number> {
    const scan = checkScan(request);
    const owner = ownerFrom(request.owner);
    const provenance = provenanceFrom(request.provenance);
    const added = await this.database.transaction(context, async (session) =>
      saveScan(await this.undoLog.begin(session, provenance, owner.customer), owner, scan),
    );
    if (!request.moreFollows && !provenance.dryRun) await this.refresher.refreshStale(context);
    return added;
  }

  /** Runs an edit in one transaction, holding the write lock. */
  private write<T>(
    context: RequestContext,
    work: (repository: CompanyRepository) => Promise<T>,
    provenance = provenanceFrom(undefined, MANUAL),
    customer = '',
  ): Promise<T> {
    return this.database.transaction(context, async (session) =>
      work(await CompanyRepository.locked(await this.undoLog.begin(session, provenance, customer))),
    );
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
  repository: CompanyRepository,
): Promise<string> {
  const customers = new Set<string>();
  for (const { guid } of companies) customers.add(await repository.customerOf(guid, scope));
  if (customers.size > 1) throw invalidField('companies', 'must all belong to one customer');
  if (expected !== undefined && !customers.has(expected)) throw invalidField('customer', 'cannot be changed');
  return [...customers][0]!;
}
