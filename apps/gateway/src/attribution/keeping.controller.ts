import { Controller, Delete, HttpCode, Param, Patch, Post, Put } from '@nestjs/common';
import { z } from 'zod';
import { companyFields, companySchema } from '#company-file';
import type { CompanyDefinition } from '#contracts/attribution/v1/companies';
import { ListAssetsRequest } from '#contracts/attribution/v1/inventory';
import { parseCustomer, parseDomain, parsePrefix } from '#net';
import { invalidField, parseField } from '#runtime';
import { Access } from '../access/access-rule.js';
import { customerFor, scopeOf } from '../access/caller.js';
import { Backends } from '../backends/backends.js';
import { jsonBodyOf } from '../http/body.js';
import { CurrentExchange, Exchange } from '../http/exchange.js';
import { parsedWith, parseParameters } from '../http/parameters.js';
import { Area, Describe } from '../openapi/describe.js';
import { describeCompany } from './portfolio.controller.js';
import { renderAsset } from './rendering.js';
import { PREFIXES, type Row } from './replies.js';

const required = z.string({ error: 'is required, as text' });

const expirationBody = z.object({
  infrastructure_type: required
    .toLowerCase()
    .pipe(z.enum(['cidr', 'domain'], { error: 'must be cidr or domain' }))
    .default('cidr'),
  expirations: z.array(
    z.object({
      company: required,
      infrastructure: required,
      end_date: z.string({ error: 'must be a date' }).nullish(),
    }),
    { error: 'must be a list' },
  ),
});

const annotationBody = z.strictObject({
  tags: z.array(z.string(), { error: 'must be a list of text' }).optional(),
  importance: z.string({ error: 'must be a category, or null' }).nullable().optional(),
});

const placementBody = z.object({
  customer: z
    .preprocess((value) => (typeof value === 'number' ? String(value) : value), parsedWith(parseCustomer))
    .nullish(),
  parent_guid: z.string({ error: 'must be a guid, or null' }).nullish(),
});

const companyBody = companyFields.extend(placementBody.shape);

const CHANGEABLE_FIELDS = Object.keys(companyFields.shape).filter((field) => field !== 'guid');

/** What admins change. Working a large tree out again can outlast a query's deadline, so these have none. */
@Controller(PREFIXES.map((prefix) => `${prefix}/companies`))
@Area('Companies')
@Access('admin')
export class KeepingController {
  constructor(private readonly backends: Backends) {}

  @Post()
  @Describe('Add a company', { body: companyBody, reply: 'changedCompany' })
  async create(@CurrentExchange() exchange: Exchange): Promise<Row> {
    const body = await jsonBodyOf(exchange);
    const { customer, parent_guid: parent } = parseParameters(placementBody, body);
    const request = {
      customer: customerFor(exchange.caller, customer),
      companies: [definitionIn(body)],
      parentGuid: parent ?? '',
      onlyNew: true,
    };
    const { guids } = await this.backends.companies.applyCompanies(request, exchange.unbounded());
    return describeCompany(this.backends, guids[0]!, exchange, exchange.unbounded());
  }

  @Put(':guid')
  @Describe('Replace a company', { body: companyBody, reply: 'changedCompany' })
  replace(@Param('guid') guid: string, @CurrentExchange() exchange: Exchange): Promise<Row> {
    return this.update(guid, exchange, false);
  }

  @Patch(':guid')
  @Describe('Change a company', { body: companyBody.partial(), reply: 'changedCompany' })
  change(@Param('guid') guid: string, @CurrentExchange() exchange: Exchange): Promise<Row> {
    return this.update(guid, exchange, true);
  }

  @Delete(':guid')
  @HttpCode(204)
  @Describe('Delete a company')
  async delete(@Param('guid') guid: string, @CurrentExchange() exchange: Exchange): Promise<void> {
    await this.backends.companies.deleteCompany(
      { guid, scope: scopeOf(exchange.caller) },
      exchange.unbounded(),
    );
  }

  @Patch(':guid/assets/:asset')
  @Describe("Set an asset's tags or importance", { body: annotationBody, reply: 'changedAsset' })
  async annotate(
    @Param() { guid, asset }: { guid: string; asset: string },
    @CurrentExchange() exchange: Exchange,
  ): Promise<Row> {
    const { tags, importance } = parseParameters(annotationBody, await jsonBodyOf(exchange));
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

  @Post('infrastructure/expiration')
  @Describe('End the attribution of blocks or domains', { body: expirationBody, reply: 'expirations' })
  async expire(@CurrentExchange() exchange: Exchange): Promise<Row> {
    const { infrastructure_type: type, expirations: given } = parseParameters(
      expirationBody,
      await jsonBodyOf(exchange),
    );
    const parse = (text: string): string => (type === 'cidr' ? parsePrefix(text).text : parseDomain(text));
    const expirations = given.map(({ company, infrastructure, end_date }, index) => ({
      company,
      infrastructure: parseField(`expirations[${index}].infrastructure`, parse, infrastructure),
      endDate: end_date ?? '',
    }));
    const ended = await this.backends.companies.expire(
      { scope: scopeOf(exchange.caller), expirations },
      exchange.unbounded(),
    );
    return {
      infrastructure_type: type,
      expirations: ended.expirations.map(({ endDate, ...rest }) => ({ ...rest, end_date: endDate })),
    };
  }

  private async update(guid: string, exchange: Exchange, keepsTheRest: boolean): Promise<Row> {
    const body = await jsonBodyOf(exchange);
    const { customer, parent_guid: parent } = parseParameters(placementBody, body);
    const request = {
      scope: scopeOf(exchange.caller),
      // A PATCH need not repeat the name. The empty one is then not among the fields to set.
      companies: [definitionIn({ ...(keepsTheRest && { name: '' }), ...body, guid })],
      fields: keepsTheRest
        ? CHANGEABLE_FIELDS.filter((field) => Object.hasOwn(body, field))
        : CHANGEABLE_FIELDS,
      parentGuid: parent === null ? '' : parent,
      customer: customer ?? undefined,
    };
    await this.backends.companies.updateCompanies(request, exchange.unbounded());
    return describeCompany(this.backends, guid, exchange, exchange.unbounded());
  }
}

function definitionIn(body: Record<string, unknown>): CompanyDefinition {
  const own = Object.entries(body).filter(([key]) => !Object.hasOwn(placementBody.shape, key));
  const { data, error } = companySchema.safeParse(Object.fromEntries(own));
  if (data) return data;
  const { path, message } = error.issues[0]!;
  throw invalidField(z.core.toDotPath(path) || 'company', message);
}
