// The companies themselves, in the attribution dialect. Their assets and findings are in inventory.ts.
import { z } from 'zod';
import { companyFields } from '#company-file';
import {
  attributionRoute,
  formatQuery,
  inAnyFormat,
  pageHead,
  pageOf,
  pageQuery,
  words,
} from '../attribution.js';
import * as parameter from '../parameters.js';
import type { RouteTable } from '../route.js';
import {
  boolean,
  date,
  integer,
  json,
  type Selectable,
  selectable,
  text,
  texts,
  whereKnown,
} from '../values.js';

const summary = z.object({
  guid: text,
  name: text,
  shortname: text,
  rating: integer.nullable(),
  rating_date: date.nullable(),
  added_date: date,
  industry: text.nullable(),
  primary_domain: text.nullable(),
  network_size_v4: integer,
  parent_guid: text.nullable(),
  customer: text.nullable(),
});

const portfolioCompany = summary.extend({ industry: z.object({ name: text, slug: text }).nullable() });

/** A domain or a CIDR is plain text unless it has dates or tags. */
const seedDetails = z.object({ ...whereKnown({ start_date: date, end_date: date }), tags: texts });

const definitionFields = z.object({
  guid: text,
  name: text,
  industry: text.nullable(),
  domains: z.array(z.union([text, z.object({ domain: text, ...seedDetails.shape })])),
  cidrs: z.array(z.union([text, z.object({ cidr: text, ...seedDetails.shape })])),
  asns: z.array(integer),
  registry_names: texts,
});

export interface CompanyDefinition extends z.output<typeof definitionFields> {
  subsidiaries: CompanyDefinition[];
}

const definition: z.ZodType<CompanyDefinition> = definitionFields
  .extend({ subsidiaries: z.array(z.lazy(() => definition)) })
  .meta({ id: 'CompanyDefinition' });

const company = summary.extend({
  ratings: z.array(z.object({ rating: integer, rating_date: date })),
  definition,
});

const treeFields = z.object({
  guid: text,
  name: text,
  rating: integer.nullable(),
  industry: text.nullable(),
  is_service_provider: boolean,
  rating_type: z.enum(['PRIVATE', 'CURATED']),
  is_subscribed: boolean,
  is_primary: boolean,
});

export interface CompanyTree extends z.output<typeof treeFields> {
  children: CompanyTree[];
}

// `fields` applies to the root alone, so its children are whole.
const tree: z.ZodType<Selectable<CompanyTree>> = selectable(
  'CompanyTree',
  treeFields.extend({ children: z.array(z.lazy(() => tree as z.ZodType<CompanyTree>)) }),
);

const serviceProvider = z.object({
  provider_guid: text,
  provider_name: text,
  company_count: integer,
  domain_count: integer,
});

const currentUser = z.object({
  id: text,
  customer: z.object({ name: text.nullable(), my_company_guid: text.nullable() }),
});

const summaryRow = selectable('CompanySummary', summary);
const companyRow = selectable('Company', company);
const companyList = pageHead.extend({ companies: z.array(summaryRow), my_company: summaryRow.nullable() });

export type SeedDetails = z.output<typeof seedDetails>;
export type CompanySummary = z.output<typeof summary>;
export type PortfolioCompany = z.output<typeof portfolioCompany>;
export type Company = z.output<typeof company>;
export type CompanyList = z.output<typeof companyList>;
export type ServiceProvider = z.output<typeof serviceProvider>;
export type CurrentUser = z.output<typeof currentUser>;

/** The keys of a company's body that say where it belongs, rather than what it has. */
export const companyPlacement = z.object({
  customer: parameter.orNumber(parameter.customer).nullish(),
  parent_guid: z.string({ error: 'must be a guid, or null' }).nullish(),
});

/** A company as a client writes it: only the name is needed. */
export interface NewCompany extends Partial<z.output<typeof definitionFields>> {
  name: string;
  subsidiaries?: NewCompany[];
}

type CompanyBody = NewCompany & z.input<typeof companyPlacement>;

const bodyFields = companyFields.extend(companyPlacement.shape);
const wholeBody = parameter.sentAs<unknown, CompanyBody>(bodyFields);

export const companyRoutes = {
  'GET /ratings/v1/companies': {
    ...attributionRoute('/companies'),
    id: 'Portfolio_companies',
    summary: 'List companies',
    access: 'reader',
    query: pageQuery,
    reply: inAnyFormat(companyList),
  },
  'GET /ratings/v1/companies/search': {
    ...attributionRoute('/companies/search'),
    id: 'Portfolio_search',
    summary: 'Find companies by domain or name',
    access: 'reader',
    query: pageQuery.extend({
      domain: words.describe('A domain that the company has.'),
      name: words.describe('Words in its name.'),
    }),
    reply: pageOf(summaryRow),
  },
  'GET /ratings/v2/portfolio': {
    ...attributionRoute('/portfolio'),
    id: 'Portfolio_portfolio',
    summary: 'List the portfolio',
    access: 'reader',
    aliases: ['/v2/portfolio'],
    query: pageQuery,
    reply: pageOf(selectable('PortfolioCompany', portfolioCompany)),
  },
  'GET /ratings/v1/portfolio/providers': {
    ...attributionRoute('/portfolio/providers'),
    id: 'Portfolio_providers',
    summary: 'List who hosts the portfolio',
    access: 'reader',
    query: pageQuery,
    reply: pageOf(selectable('ServiceProvider', serviceProvider)),
  },
  'GET /ratings/v1/users/current': {
    ...attributionRoute('/users/current'),
    id: 'Portfolio_user',
    summary: "Get the caller's customer and company",
    access: 'reader',
    reply: json(currentUser),
  },
  'GET /ratings/v1/companies/{guid}': {
    ...attributionRoute('/companies/{guid}'),
    id: 'Portfolio_company',
    summary: 'Get a company',
    access: 'reader',
    query: formatQuery,
    reply: inAnyFormat(companyRow),
  },
  'GET /ratings/v1/companies/{guid}/company-tree': {
    ...attributionRoute('/companies/{guid}/company-tree'),
    id: 'Portfolio_tree',
    summary: "Get a company's subsidiaries",
    access: 'reader',
    query: formatQuery,
    reply: inAnyFormat(tree),
  },
  'POST /ratings/v1/companies': {
    ...attributionRoute('/companies'),
    id: 'Keeping_create',
    summary: 'Add a company',
    access: 'admin',
    body: wholeBody,
    status: 201,
    reply: json(companyRow),
  },
  'PUT /ratings/v1/companies/{guid}': {
    ...attributionRoute('/companies/{guid}'),
    id: 'Keeping_replace',
    summary: 'Replace a company',
    access: 'admin',
    body: wholeBody,
    reply: json(companyRow),
  },
  'PATCH /ratings/v1/companies/{guid}': {
    ...attributionRoute('/companies/{guid}'),
    id: 'Keeping_change',
    summary: 'Change a company',
    access: 'admin',
    body: parameter.sentAs<unknown, Partial<CompanyBody>>(bodyFields.partial()),
    reply: json(companyRow),
  },
  'DELETE /ratings/v1/companies/{guid}': {
    ...attributionRoute('/companies/{guid}'),
    id: 'Keeping_delete',
    summary: 'Delete a company',
    access: 'admin',
    status: 204,
  },
} satisfies RouteTable;
