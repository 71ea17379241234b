// One company's assets, findings and infrastructure, in the attribution dialect.
import { z } from 'zod';
import { Malformed, parseDomain, parsePrefix, parseTime } from '#net';
import { parseField } from '#runtime';
import {
  attributionRoute,
  formatQuery,
  inAnyFormat,
  lastValue,
  list,
  oneOf,
  pageHead,
  pageLinks,
  pageOf,
  pageQuery,
} from '../attribution.js';
import * as parameter from '../parameters.js';
import type { RouteTable } from '../route.js';
import { boolean, companyName, date, integer, json, selectable, text, texts, textual } from '../values.js';

const textOrNull = text.nullable();
const importance = z.enum(['none', 'low', 'medium', 'high', 'critical']);
const severity = z.enum(['minor', 'moderate', 'material', 'severe']);
const evidence = z.array(z.object({ category: text, value: text }));

const asset = z.object({
  asset: text,
  asset_type: z.enum(['IP', 'Domain']),
  identifier: z.null(),
  app_grade: z.null(),
  ip_addresses: texts,
  country_code: textOrNull,
  country: textOrNull,
  hosted_by: companyName.nullable(),
  importance: z.number(),
  importance_category: importance,
  longitude: z.number().nullable(),
  latitude: z.number().nullable(),
  is_ip: boolean,
  services: texts,
  origin_subsidiary: companyName.nullable(),
  findings: z.object({ total_count: integer, counts_by_severity: z.record(severity, integer) }),
  tags: texts,
  overrides: z.object({ importance: importance.nullable() }),
  combined_overrides: z.object({ importance }),
  products: z.array(
    z.object({ type: textOrNull, vendor: textOrNull, product: text, version: textOrNull, support: text }),
  ),
});

const finding = z.object({
  temporary_id: text,
  affects_rating: boolean,
  assets: z.array(z.object({ asset: text, category: importance, importance: z.number(), is_ip: boolean })),
  details: z.object({
    grade: z.enum(['NEUTRAL', 'FAIR', 'WARN', 'BAD']),
    remediations: z.array(z.object({ message: text, help_text: text, remediation_tip: textOrNull })),
    dest_port: integer.nullable(),
  }),
  evidence_key: text,
  first_seen: date,
  last_seen: date,
  risk_category: text,
  risk_vector: text,
  risk_vector_label: text,
  severity: z.number(),
  severity_category: severity,
});

const countryCounts = z.object({ ipv4: z.record(text, integer), ipv4_unknown: integer.optional() });

const change = z.object({
  change_date: date,
  company: companyName,
  country: textOrNull,
  end_date: date.nullable(),
  infrastructure: text,
  infrastructure_change_type: text,
  infrastructure_type: z.enum(['CIDR', 'DOMAIN']),
  prev_end_date: date.nullable(),
  source: text,
  start_date: date,
  reasons: evidence,
});

const changePage = pageHead.extend({
  links: pageLinks.extend({ prev: textOrNull }),
  results: z.array(selectable('InfrastructureChange', change)),
  summaries: z.object({
    company: z.array(z.object({ company: text, guid: text })),
    country: texts,
    source: texts,
  }),
});

const reason = z.object({ reasons: evidence, source: text, cidr: text, virtual_as: texts });

const expirations = z.object({
  infrastructure_type: z.enum(['cidr', 'domain']),
  expirations: z.array(z.object({ company: text, infrastructure: text, end_date: date })),
});

const assetRow = selectable('Asset', asset);

export type Importance = z.output<typeof importance>;
export type Severity = z.output<typeof severity>;
export type Asset = z.output<typeof asset>;
export type Finding = z.output<typeof finding>;
export type CountryCounts = z.output<typeof countryCounts>;
export type InfrastructureChange = z.output<typeof change>;
export type ChangePage = z.output<typeof changePage>;
export type AttributionReason = z.output<typeof reason>;
export type Expirations = z.output<typeof expirations>;

function parseDate(sent: string): string {
  parseTime(sent);
  if (/^\d{4}-\d\d-\d\d/.test(sent)) return sent.slice(0, 10);
  throw new Malformed(sent, 'is not a date such as 2024-03-01');
}

function parseImportance(sent: string): string {
  if (/^(?:none|low|medium|high|critical)$/i.test(sent)) return sent;
  throw new Malformed(sent, 'is not an importance: use none, low, medium, high or critical');
}

const day = lastValue(parameter.parsedWith(parseDate).meta({ format: 'date' })).optional();
const flag = lastValue(parameter.truthValue()).optional();
const importances = parameter
  .listOf(parseImportance)
  .describe('Any of none, low, medium, high and critical.');
const required = z.string({ error: 'is required, as text' });

const assetsQuery = pageQuery.extend({
  asset: list,
  'combined_overrides.importance': importances,
  countries: list,
  country_codes: list,
  'hosted_by.guid': list,
  hosted_by_isnull: flag.describe('True keeps only assets that another company hosts.'),
  importance_categories: importances,
  importance_overrides: importances,
  ip_address: list,
  is_ip: flag,
  'origin_subsidiary.guid': list,
  origin_subsidiary_isnull: flag.describe("True keeps only subsidiaries' assets."),
  overrides_isnull: flag.describe('True keeps only assets with no assigned importance.'),
  'product.name-version': list.describe('Products, each as `name` or `name:version`.'),
  'product.support': list,
  'product.vendor': list,
  services: list,
  tags_contains: list,
});

const leastSeverity: z.ZodType<number, number> = parameter.sentAs(
  z
    .string()
    .regex(/^\d{1,3}(?:\.\d+)?$/, 'must be a number')
    .transform(Number)
    .meta({ type: 'number', pattern: undefined, description: 'The least severity, from 0 to 10.' }),
);

const findingsQuery = pageQuery.extend({
  first_seen_gte: day,
  last_seen_gte: day,
  last_seen_lte: day,
  severity_gte: lastValue(leastSeverity).optional(),
  severity_category: list,
  risk_vector: list,
  risk_category: list,
  'assets.asset': list,
  affects_rating: flag,
});

const changesQuery = pageQuery.extend({
  change_date: day,
  changed_date__gte: day,
  changed_date__lte: day,
  county: list.describe('The same as `country`.'),
  country: list,
  infrastructure_type: oneOf('cidr', 'domain').optional(),
  source: list,
});

const reasonsQuery = formatQuery
  .extend({
    net_cidr: lastValue(z.string({ error: 'is required' })).describe('An address or a CIDR.'),
    all_matching_cidrs: flag.describe(
      'Every block that overlaps it, and not only the narrowest that holds it.',
    ),
    include_subsidiaries: flag,
  })
  .transform((query) => ({ ...query, net_cidr: parseField('net_cidr', parsePrefix, query.net_cidr) }));

const expirationBody = z
  .object({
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
  })
  .transform((body) => {
    const parse = (sent: string): string =>
      body.infrastructure_type === 'cidr' ? parsePrefix(sent).text : parseDomain(sent);
    const parsed = body.expirations.map((one, index) => ({
      ...one,
      infrastructure: parseField(`expirations[${index}].infrastructure`, parse, one.infrastructure),
    }));
    return { ...body, expirations: parsed };
  });

export const inventoryRoutes = {
  'GET /ratings/v1/companies/{guid}/assets': {
    ...attributionRoute('/companies/{guid}/assets'),
    id: 'Inventory_assets',
    summary: "List a company's assets",
    access: 'reader',
    query: assetsQuery,
    reply: pageOf(assetRow),
  },
  'PATCH /ratings/v1/companies/{guid}/assets/{asset}': {
    ...attributionRoute('/companies/{guid}/assets/{asset}'),
    id: 'Keeping_annotate',
    summary: "Set an asset's tags or importance",
    access: 'admin',
    body: z.strictObject({
      tags: z.array(z.string(), { error: 'must be a list of text' }).optional(),
      importance: z.string({ error: 'must be a category, or null' }).nullable().optional(),
    }),
    reply: json(assetRow),
  },
  'GET /ratings/v1/companies/{guid}/findings': {
    ...attributionRoute('/companies/{guid}/findings'),
    id: 'Inventory_findings',
    summary: "List a company's findings",
    access: 'reader',
    query: findingsQuery,
    reply: pageOf(selectable('Finding', finding)),
  },
  'GET /ratings/v1/companies/{guid}/countries': {
    ...attributionRoute('/companies/{guid}/countries'),
    id: 'Inventory_countries',
    summary: "Count a company's addresses by country",
    access: 'reader',
    query: formatQuery,
    reply: inAnyFormat(selectable('CountryCounts', countryCounts)),
  },
  'GET /ratings/v1/companies/{guid}/infrastructure/changes': {
    ...attributionRoute('/companies/{guid}/infrastructure/changes'),
    id: 'Infrastructure_changes',
    summary: 'List changes to what a company has',
    access: 'reader',
    query: changesQuery,
    reply: inAnyFormat(changePage),
  },
  'GET /ratings/v1/companies/{guid}/infrastructure/reasons': {
    ...attributionRoute('/companies/{guid}/infrastructure/reasons'),
    id: 'Infrastructure_reasons',
    summary: "See why a block is a company's",
    access: 'reader',
    query: reasonsQuery,
    reply: inAnyFormat(z.array(selectable('AttributionReason', reason))),
  },
  'GET /ratings/v1/companies/{guid}/reports/infrastructure': {
    ...attributionRoute('/companies/{guid}/reports/infrastructure'),
    id: 'Infrastructure_report',
    summary: "Get a company's blocks or domains as a table",
    access: 'reader',
    query: z.object({
      format: oneOf('csv').optional(),
      type: oneOf('ip', 'domain').optional().nonoptional('is required'),
      active_only: flag,
    }),
    reply: textual('text/csv'),
  },
  'POST /ratings/v1/companies/infrastructure/expiration': {
    ...attributionRoute('/companies/infrastructure/expiration'),
    id: 'Keeping_expire',
    summary: 'End the attribution of blocks or domains',
    access: 'admin',
    body: expirationBody,
    status: 201,
    reply: json(expirations),
  },
} satisfies RouteTable;
