import { Injectable } from '@nestjs/common';
import type {
  DescribeAsRequest,
  DescribeAsResponse,
  DescribePrefixRequest,
  DescribePrefixResponse,
  LookupRequest,
  LookupResponse,
} from '#contracts/enrichment/v1/enrichment';
import { parseAsNumber, parsePrefix } from '#net';
import { Failure, invalidField, parseField, type RequestContext } from '#runtime';
import { addressesFrom, type PeriodFilter, Snapshots } from '#snapshots';
import { ALLOCATIONS } from './allocations.js';
import { BundledData } from './bundled/bundled-data.js';
import { Locations } from './locations/locations.js';
import { asRoute, type ChainEntry, NetworkDescriber, type Tables } from './network-describer.js';
import { PROVIDER_RANGES } from './providers.js';
import { Registry } from './registry/registry.js';
import { ROUTES, routesInside, routesOf } from './routes.js';
import { AsAllocationRepository } from './storage/as-allocation.repository.js';
import { addressSubject, type LookupSubject, prefixSubject } from './subject.js';

const MAX_INSIDE = 10_000;

/** Answers questions about addresses, prefixes and AS numbers from every source. */
@Injectable()
export class Networks {
  constructor(
    private readonly snapshots: Snapshots,
    private readonly bundled: BundledData,
    private readonly registry: Registry,
    private readonly locations: Locations,
    private readonly asAllocations: AsAllocationRepository,
  ) {}

  async lookup({ addresses, at }: LookupRequest, context: RequestContext): Promise<LookupResponse> {
    const subjects = addressesFrom(addresses).map(addressSubject);
    const [routes, allocations, providers, holders] = await Promise.all([
      this.snapshots.tablesAt(ROUTES, at, covering(subjects), context),
      this.snapshots.tablesAt(ALLOCATIONS, at, covering(subjects), context),
      this.snapshots.tablesAt(PROVIDER_RANGES, at, covering(subjects), context),
      this.registry.holdersOf(subjects, context),
    ]);
    const describer = this.describerFor({ routes, allocations, providers });
    const results = subjects.map((subject, index) =>
      describer.factsOf(subject, holders[index], this.locations.of(subject)),
    );
    return { results, networks: describer.networks };
  }

  async describePrefix(
    request: DescribePrefixRequest,
    context: RequestContext,
  ): Promise<DescribePrefixResponse> {
    const { at, limit } = request;
    const prefix = parseField('prefix', parsePrefix, request.prefix);
    if (limit > MAX_INSIDE) throw invalidField('limit', `${limit} is more than ${MAX_INSIDE}`);
    const subject = prefixSubject(prefix);
    const routes = await this.snapshots.tablesAt(ROUTES, at, () => ({ overlapping: prefix }), context);
    const { page, total } = await routesInside(routes, prefix, request);
    const [allocations, providers, [holder]] = await Promise.all([
      this.snapshots.tablesAt(ALLOCATIONS, at, covering([subject, ...page]), context),
      this.snapshots.tablesAt(PROVIDER_RANGES, at, covering([subject]), context),
      this.registry.holdersOf([subject], context),
    ]);
    const describer = this.describerFor({ routes, allocations, providers });
    return {
      facts: describer.factsOf(subject, holder, this.locations.of(subject)),
      networks: describer.networks,
      inside: page.map((route) => describer.networkOf(asRoute(route))),
      insideTotal: total,
    };
  }

  async describeAs({ asn, at }: DescribeAsRequest, context: RequestContext): Promise<DescribeAsResponse> {
    parseField('asn', parseAsNumber, String(asn));
    const [routes, allocation, holder] = await Promise.all([
      this.snapshots.tablesAt(ROUTES, at, () => ({ withValue: String(asn) }), context),
      this.asAllocations.find(asn, context),
      this.registry.holderOfAs(asn, context),
    ]);
    const entries = this.announcedBy(asn, routes, at);
    const name = this.nameOf(asn);
    if (entries.length === 0 && name === '' && !allocation && !holder)
      throw new Failure('not_found', `nothing is known of AS${asn}`);
    const allocations = await this.snapshots.tablesAt(ALLOCATIONS, at, covering(entries), context);
    const describer = this.describerFor({ routes, allocations, providers: [] });
    return {
      system: { asn, name },
      allocation,
      holder,
      networks: entries.map((entry) => describer.networkOf(entry)),
    };
  }

  /** The routes of an AS. For an address family with no imported routes at all, its bundled ranges. */
  private announcedBy(asn: number, routes: Tables['routes'], at = Infinity): ChainEntry[] {
    return ([4, 6] as const).flatMap((family) => {
      // A source that is now empty still counts for a time before its newest snapshot.
      const tables = routes.filter(
        ({ series }) => series.family === family && (series.size > 0 || at < series.times.at(-1)!),
      );
      if (tables.length > 0) return routesOf(tables, asn).map(asRoute);
      return this.bundled
        .blocksOf(asn, family)
        .map((prefix): ChainEntry => ({ prefix, values: [String(asn)], source: 'bundled' }));
    });
  }

  private describerFor(tables: Tables): NetworkDescriber {
    return new NetworkDescriber(tables, this.bundled, (asn) => this.nameOf(asn));
  }

  private nameOf(asn: number): string {
    return this.registry.nameOf(asn) ?? this.bundled.nameOf(asn);
  }
}

function covering(subjects: readonly Pick<LookupSubject, 'prefix'>[]): () => PeriodFilter {
  return () => ({ covering: subjects.map(({ prefix }) => prefix) });
}
