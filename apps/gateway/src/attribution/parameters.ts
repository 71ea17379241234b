// The routes of the attribution dialect that check a request in an order of their own.
import { z } from 'zod';
import { companyPlacement, type FormatQuery } from '#api';
import { companyFields, companySchema } from '#company-file';
import type {
  ApplyCompaniesRequest,
  CompanyDefinition,
  UpdateCompaniesRequest,
} from '#contracts/attribution/v1/companies';
import { invalidField } from '#runtime';
import { customerFor, scopeOf } from '../access/caller.js';
import { jsonBodyOf } from '../http/body.js';
import { parseParameters, type RequestParser } from '../http/parameters.js';

const CHANGEABLE_FIELDS = Object.keys(companyFields.shape).filter((field) => field !== 'guid');

export interface QueryReadLast {
  readonly guid: string;
  /** Parses the query string. */
  readonly query: () => FormatQuery;
}

/** For the two routes at which an unknown company is a 404 even if the query string is wrong too. */
export function readQueryLast<
  Name extends `GET /ratings/v1/companies/{guid}/${'company-tree' | 'countries'}`,
>(request: RequestParser<Name>): QueryReadLast {
  return { guid: request.raw.path.guid!, query: () => request.query() as FormatQuery };
}

/** The caller's right to the customer is checked before the company's definition is. */
export async function readNewCompany({
  exchange,
}: RequestParser<'POST /ratings/v1/companies'>): Promise<ApplyCompaniesRequest> {
  const body = await jsonBodyOf(exchange);
  const { customer, parent_guid: parent } = parseParameters(companyPlacement, body);
  return {
    customer: customerFor(exchange.caller, customer),
    companies: [definitionIn(body)],
    parentGuid: parent ?? '',
    onlyNew: true,
  };
}

/** A PUT sets every field of the company, and a PATCH only those that its body has. */
export async function readCompanyUpdate<Name extends `${'PUT' | 'PATCH'} /ratings/v1/companies/{guid}`>({
  exchange,
  raw,
}: RequestParser<Name>): Promise<UpdateCompaniesRequest> {
  const isPatch = exchange.request.method === 'PATCH';
  const body = await jsonBodyOf(exchange);
  const { customer, parent_guid: parent } = parseParameters(companyPlacement, body);
  return {
    scope: scopeOf(exchange.caller),
    // A PATCH need not repeat the name. The empty one is then not among the fields to set.
    companies: [definitionIn({ ...(isPatch && { name: '' }), ...body, guid: raw.path.guid })],
    fields: isPatch ? CHANGEABLE_FIELDS.filter((field) => Object.hasOwn(body, field)) : CHANGEABLE_FIELDS,
    parentGuid: parent === null ? '' : parent,
    customer: customer ?? undefined,
  };
}

/** Reads a body as a company file's entry is read, so that both give the same errors. */
function definitionIn(body: Record<string, unknown>): CompanyDefinition {
  const own = Object.entries(body).filter(([key]) => !Object.hasOwn(companyPlacement.shape, key));
  const { data, error } = companySchema.safeParse(Object.fromEntries(own));
  if (data) return data;
  const { path, message } = error.issues[0]!;
  throw invalidField(z.core.toDotPath(path) || 'company', message);
}
