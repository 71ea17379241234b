import { Controller } from '@nestjs/common';
import type * as api from '#api';
import { toCsv } from '#api/csv';
import { type Attribution, Kind, ListAttributionsRequest } from '#contracts/attribution/v1/inventory';
import { lastOf, parsePrefix } from '#net';
import { scopeOf } from '../access/caller.js';
import { Backends } from '../backends/backends.js';
import type { Exchange } from '../http/exchange.js';
import type { Input } from '../http/parameters.js';
import { Payload } from '../http/payload.js';
import { Route } from '../http/route.js';
import { infrastructureOf, renderChange, renderReason } from './rendering.js';
import { type Formatted, inFormat, pageRequest, paginate, selectFields } from './replies.js';

const KINDS = { cidr: Kind.CIDR, ip: Kind.CIDR, domain: Kind.DOMAIN } as const;

const NETWORK_COLUMNS = [
  'CIDR Block',
  'Link',
  'Country',
  'AS Number',
  'Start Date',
  'End Date',
  'Attributed To',
  'IP Count',
  'Tags',
];
const DOMAIN_COLUMNS = ['Domain', 'Link', 'Start Date', 'End Date', 'Attributed To', 'Tags'];

/** The blocks and domains that are attributed to one company: which, why and since when. */
@Controller()
export class InfrastructureController {
  constructor(private readonly backends: Backends) {}

  @Route('GET /ratings/v1/companies/{guid}/infrastructure/changes')
  async changes(
    exchange: Exchange,
    { path, query }: Input<'GET /ratings/v1/companies/{guid}/infrastructure/changes'>,
  ): Promise<Formatted<api.ChangePage>> {
    // `change_date` is both a lower and an upper bound, and the tighter of two bounds counts.
    const bounds = (other: string | undefined): string[] =>
      [query.change_date, other].filter((date) => date !== undefined).sort();
    const request = {
      page: pageRequest(exchange, query, path.guid),
      from: bounds(query.changed_date__gte).at(-1) ?? '',
      to: bounds(query.changed_date__lte)[0] ?? '',
      countries: [...query.country, ...query.county],
      kind: query.infrastructure_type ? KINDS[query.infrastructure_type] : Kind.UNSPECIFIED,
      sources: query.source,
    };
    const chunks = await Array.fromAsync(this.backends.inventory.listChanges(request, exchange.context));
    const { total, companies, countries, sources } = chunks[0]!;
    const rows = chunks.flatMap(({ changes }) => changes.map(renderChange));
    const page = paginate(exchange, query, total, rows);
    const body: api.ChangePage = {
      ...page,
      links: { ...page.links, prev: page.links.previous },
      summaries: {
        company: companies.map(({ name, guid }) => ({ company: name, guid })),
        country: countries,
        source: sources,
      },
    };
    return inFormat(exchange, query, body, page.results);
  }

  /** By default, gives the reasons for the narrowest block that holds all of what was asked. */
  @Route('GET /ratings/v1/companies/{guid}/infrastructure/reasons')
  async reasons(
    exchange: Exchange,
    { path, query }: Input<'GET /ratings/v1/companies/{guid}/infrastructure/reasons'>,
  ): Promise<Formatted<api.Selectable<api.AttributionReason>[]>> {
    const asked = query.net_cidr;
    const filter = { overlapping: asked.text, onlyActive: true, onlyOwn: !query.include_subsidiaries };
    const found = await this.attributions(exchange, path.guid, filter);
    const narrowest = found.findLast(({ value }) => parsePrefix(value).length <= asked.length)?.value;
    const rows = found
      .filter(({ value }) => query.all_matching_cidrs || value === narrowest)
      .map((attribution) => selectFields(query, renderReason(attribution)));
    return inFormat(exchange, query, rows, rows);
  }

  @Route('GET /ratings/v1/companies/{guid}/reports/infrastructure')
  async report(
    exchange: Exchange,
    { path, query }: Input<'GET /ratings/v1/companies/{guid}/reports/infrastructure'>,
  ): Promise<Payload<'text/csv'>> {
    const kind = KINDS[query.type];
    const found = await this.attributions(exchange, path.guid, { kind, onlyActive: query.active_only });
    return new Payload('text/csv', infrastructureReport(kind, found));
  }

  private async attributions(
    { caller, context }: Exchange,
    guid: string,
    filter: Partial<ListAttributionsRequest>,
  ): Promise<Attribution[]> {
    const request = ListAttributionsRequest.create({ ...filter, page: { guid, scope: scopeOf(caller) } });
    const chunks = await Array.fromAsync(this.backends.inventory.listAttributions(request, context));
    return chunks.flatMap((chunk) => chunk.attributions);
  }
}

/** A row for each company and value, however many sources agree on it. */
function infrastructureReport(kind: Kind, attributions: readonly Attribution[]): string {
  const groups = Map.groupBy(attributions, ({ value, company }) => `${value} ${company?.guid}`);
  const rows = Array.from(groups.values(), (group) => {
    const [first] = group as [Attribution];
    const ends = group.map(({ endDate }) => endDate).sort();
    const datesAndOwner = [
      group.map(({ startDate }) => startDate).sort()[0]!,
      ends[0] === '' ? 'Active' : ends.at(-1)!,
      first.company?.name ?? '',
    ];
    const tags = [...new Set(group.flatMap((one) => one.tags))].join(', ');
    if (kind === Kind.DOMAIN) return [first.value, '', ...datesAndOwner, tags];
    const prefix = parsePrefix(first.value);
    const countryAndAs = [
      group.find(({ country }) => country)?.country ?? '',
      String(group.find(({ asn }) => asn)?.asn ?? ''),
    ];
    return [
      infrastructureOf(first),
      '',
      ...countryAndAs,
      ...datesAndOwner,
      String(lastOf(prefix) - prefix.first + 1n),
      tags,
    ];
  });
  return toCsv(kind === Kind.DOMAIN ? DOMAIN_COLUMNS : NETWORK_COLUMNS, rows);
}
