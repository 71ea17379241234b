// In this dialect an unknown value is null, where the protos have empty text or nothing.
import type * as api from '#api';
import type {
  Company,
  CompanyDefinition,
  GetCompanyResponse,
  Seed,
} from '#contracts/attribution/v1/companies';
import {
  type Asset,
  type Attribution,
  type Change,
  type Finding,
  Kind,
  type Party,
  type Provider,
} from '#contracts/attribution/v1/inventory';
import { countryName } from './country-names.js';

const GRADES = { minor: 'FAIR', moderate: 'WARN', material: 'BAD', severe: 'BAD' } as const;

export function renderSummary(company: Company): api.CompanySummary {
  return {
    guid: company.guid,
    name: company.name,
    shortname: company.name,
    rating: company.rating ?? null,
    rating_date: company.ratingDate || null,
    added_date: company.addedDate,
    industry: company.industry || null,
    primary_domain: company.primaryDomain || null,
    network_size_v4: company.networkSizeV4,
    parent_guid: company.parentGuid || null,
    customer: company.customer || null,
  };
}

/** The portfolio alone gives the industry as an object. */
export function renderPortfolioCompany(company: Company): api.PortfolioCompany {
  const { industry } = company;
  const slug = industry.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, '');
  return { ...renderSummary(company), industry: industry ? { name: industry, slug } : null };
}

export function renderCompany({ companies, ratings, definition }: GetCompanyResponse): api.Company {
  return {
    ...renderSummary(companies[0]!),
    ratings: ratings.map(({ rating, date }) => ({ rating, rating_date: date })),
    definition: renderDefinition(definition!),
  };
}

/** A definition in the form that a company file has, so that it can be sent back or imported. */
function renderDefinition(company: CompanyDefinition): api.CompanyDefinition {
  const isBare = ({ startDate, endDate, tags }: Seed): boolean => !startDate && !endDate && tags.length === 0;
  const details = ({ startDate, endDate, tags }: Seed): api.SeedDetails => ({
    start_date: startDate || undefined,
    end_date: endDate || undefined,
    tags,
  });
  return {
    guid: company.guid,
    name: company.name,
    industry: company.industry || null,
    domains: company.domains.map((seed) =>
      isBare(seed) ? seed.value : { domain: seed.value, ...details(seed) },
    ),
    cidrs: company.cidrs.map((seed) => (isBare(seed) ? seed.value : { cidr: seed.value, ...details(seed) })),
    asns: company.asns,
    registry_names: company.registryNames,
    subsidiaries: company.subsidiaries.map(renderDefinition),
  };
}

/** A company with those of `all` that are below it. */
export function renderTree(company: Company, all: readonly Company[]): api.CompanyTree {
  const { guid, name, rating, industry, customer } = company;
  return {
    guid,
    name,
    rating: rating ?? null,
    industry: industry || null,
    is_service_provider: false,
    rating_type: customer ? 'PRIVATE' : 'CURATED',
    is_subscribed: true,
    is_primary: company.parentGuid === '',
    children: all.filter(({ parentGuid }) => parentGuid === guid).map((child) => renderTree(child, all)),
  };
}

export function renderAsset(asset: Asset): api.Asset {
  const calculated = asset.importanceCategory as api.Importance;
  const assigned = (asset.importanceOverride || null) as api.Importance | null;
  const { severe = 0, material = 0, moderate = 0, minor = 0 } = asset.findings;
  return {
    asset: asset.asset,
    asset_type: asset.isIp ? 'IP' : 'Domain',
    identifier: null,
    app_grade: null,
    ip_addresses: asset.addresses,
    country_code: asset.countryCode || null,
    country: countryName(asset.countryCode),
    hosted_by: asset.hostedBy ? renderParty(asset.hostedBy) : null,
    importance: asset.importance,
    importance_category: calculated,
    longitude: asset.longitude ?? null,
    latitude: asset.latitude ?? null,
    is_ip: asset.isIp,
    services: asset.services,
    origin_subsidiary: asset.originSubsidiary ? renderParty(asset.originSubsidiary) : null,
    findings: {
      total_count: severe + material + moderate + minor,
      counts_by_severity: { severe, material, moderate, minor },
    },
    tags: [...new Set(asset.tags)],
    overrides: { importance: assigned },
    combined_overrides: { importance: assigned ?? calculated },
    products: asset.products.map(({ type, vendor, product, version, support }) => ({
      type: type || null,
      vendor: vendor || null,
      product,
      version: version || null,
      support,
    })),
  };
}

export function renderFinding(finding: Finding): api.Finding {
  const severity = finding.severityCategory as api.Severity;
  return {
    temporary_id: finding.id,
    affects_rating: finding.affectsRating,
    assets: [
      {
        asset: finding.asset,
        category: finding.importanceCategory as api.Importance,
        importance: finding.importance,
        is_ip: finding.isIp,
      },
    ],
    details: {
      grade: finding.affectsRating ? GRADES[severity] : 'NEUTRAL',
      remediations: [
        { message: finding.title, help_text: finding.title, remediation_tip: finding.remediation || null },
      ],
      dest_port: finding.port || null,
    },
    evidence_key: finding.evidenceKey,
    first_seen: finding.firstSeen,
    last_seen: finding.lastSeen,
    risk_category: finding.riskCategory,
    risk_vector: finding.riskVector,
    risk_vector_label: finding.riskVectorLabel,
    severity: finding.severity,
    severity_category: severity,
  };
}

export function renderChange({ date, type, previousEndDate, attribution }: Change): api.InfrastructureChange {
  const { company, country, endDate, startDate, source, kind, reasons } = attribution!;
  return {
    change_date: date,
    company: renderParty(company!),
    country: country || null,
    end_date: endDate || null,
    infrastructure: infrastructureOf(attribution!),
    infrastructure_change_type: type,
    infrastructure_type: kind === Kind.DOMAIN ? 'DOMAIN' : 'CIDR',
    prev_end_date: previousEndDate || null,
    source,
    start_date: startDate,
    reasons,
  };
}

export function renderReason(attribution: Attribution): api.AttributionReason {
  const { reasons, source, value, asn } = attribution;
  return { reasons, source, cidr: value, virtual_as: asn ? [`AS${asn}`] : [] };
}

export function renderProvider({ party, companyCount, domainCount }: Provider): api.ServiceProvider {
  return {
    provider_guid: party!.guid,
    provider_name: party!.name,
    company_count: companyCount,
    domain_count: domainCount,
  };
}

/** The block or domain. A block of one address is written without its length. */
export function infrastructureOf({ value }: Attribution): string {
  return value.replace(value.includes(':') ? /\/128$/ : /\/32$/, '');
}

function renderParty({ guid, name }: Party): api.CompanyName {
  return { guid, name };
}
