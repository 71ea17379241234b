import { Injectable } from '@nestjs/common';
import pLimit from 'p-limit';
import type { Provenance } from '#contracts/provenance/v1/provenance';
import { type DomainName, type Family, nameOf, type NameKey } from '#net';
import { provenanceFrom } from '#provenance';
import { Clock, integerSetting, type RequestContext } from '#runtime';
import { Merger } from '../merge/merger.js';
import type { NameFacts } from '../observation.js';
import type { FoundName } from '../search/found-name.js';
import type { KnownNames } from '../search/known-names.js';
import type { Search } from '../search/search.js';
import { addressesIn, LIVE, type LiveResult, liveResultOf } from './live-result.js';
import { type Resolved, StubResolver } from './stub-resolver.js';

const FAMILIES = [4, 6] as const;

/** Gives a reply for each IP version, which is undefined where the lookup failed. */
export type Resolve = (name: DomainName) => Promise<(Resolved | undefined)[]>;

export interface LiveSummary {
  /** The addresses that each name resolved to. */
  readonly addresses: ReadonlyMap<NameKey, ReadonlySet<string>>;
  readonly lookups: number;
  readonly failures: number;
}

@Injectable()
export class LiveLookups {
  private readonly concurrency = integerSetting('RECON_DNS_CONCURRENCY', 200, 1, 10_000);
  // One search cannot take every socket, and many searches cannot take more than a few searches' worth.
  private readonly overall = pLimit(this.concurrency * 4);

  constructor(
    private readonly resolver: StubResolver,
    private readonly merger: Merger,
    private readonly clock: Clock,
  ) {}

  /** Resolves names as far as a search asks, adds the results to what is known, and stores them if it may. */
  async lookUp(
    names: readonly FoundName[],
    search: Search,
    known: KnownNames,
    context: RequestContext,
  ): Promise<LiveSummary> {
    const families = FAMILIES.filter((family) => search.selection[family].live);
    if (families.length === 0) return { addresses: new Map(), lookups: 0, failures: 0 };

    const ask = this.resolverFor(context, families);
    const replies = await Promise.all(names.map(({ key }) => ask(nameOf(key))));

    // One time for them all, so that a name's addresses tie for latest.
    const now = this.clock.seconds();
    const results = names.map((name, index) =>
      liveResultOf(
        name,
        replies[index]!.filter((reply) => !!reply),
        now,
      ),
    );
    await known.add(results.flatMap((result) => result.observations));
    for (const key of results.flatMap(({ missing }) => missing)) known.get(key).noteMissing(now);
    if (search.storeLive) await this.store(results, provenanceFrom(undefined, LIVE), now, context);
    return {
      addresses: new Map(results.map((result) => [result.key, addressesIn(result)])),
      lookups: names.length * families.length,
      failures: replies.flat().filter((reply) => !reply).length,
    };
  }

  /** Resolves names for one request, within its share of the sockets. */
  resolverFor({ signal }: RequestContext, families: readonly Family[] = FAMILIES): Resolve {
    const own = pLimit(this.concurrency);
    return (name) =>
      Promise.all(
        families.map((family) => own(() => this.overall(() => this.resolver.resolve(name, family, signal)))),
      );
  }

  async store(
    results: readonly LiveResult[],
    provenance: Provenance,
    now: number,
    context: RequestContext,
  ): Promise<void> {
    const useful = results.filter(({ observations, missing }) => observations.length + missing.length > 0);
    for (const group of Map.groupBy(useful, ({ owner }) => `${owner.tlp} ${owner.customer}`).values()) {
      const observations = group.flatMap((result) => result.observations);
      const names = group
        .flatMap(({ missing }) => missing)
        .map((key): NameFacts => ({ key, toolNames: '', sighting: undefined, nxdomainAt: now }));
      await this.merger.merge({ owner: group[0]!.owner, provenance, observations, names }, context);
    }
  }
}
