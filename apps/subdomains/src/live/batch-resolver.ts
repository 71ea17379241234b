import { Injectable } from '@nestjs/common';
import type { ResolveResponse } from '#contracts/subdomains/v1/subdomains';
import { type Owner, Tlp } from '#contracts/tenancy/v1/tenancy';
import { ancestryOf, nameOf, type NameKey, wildcardKeyOf, withoutWildcard } from '#net';
import { Clock, freshly, type RequestContext } from '#runtime';
import { namesIn } from '../search/found-name.js';
import { HistoryReader } from '../storage/history-reader.js';
import { type LiveResult, liveResultOf } from './live-result.js';
import { LiveLookups } from './live-lookups.js';
import type { ResolveBatch } from './resolve-batch.js';
import { recordsIn, Wildcard } from './wildcard-probe.js';

type Wildcards = ReadonlyMap<NameKey, Wildcard | undefined>;

/** Resolves the names that a discovery found or guessed, and stores what is true of them. */
@Injectable()
export class BatchResolver {
  constructor(
    private readonly live: LiveLookups,
    private readonly reader: HistoryReader,
    private readonly clock: Clock,
  ) {}

  async resolve(batch: ResolveBatch, context: RequestContext): Promise<ResolveResponse> {
    const { domain, keys, guessed } = batch;
    const names = [...new Set(keys.map(withoutWildcard))];
    const levels = [...new Set(keys.flatMap((key) => levelsAbove(key, domain)))];
    const ownerOf = await this.owners([...names, ...levels], batch, context);
    const ask = this.live.resolverFor(context);
    const [probed, replies] = await Promise.all([
      Promise.all(levels.map(async (level) => [level, await Wildcard.below(level, ask)] as const)),
      Promise.all(names.map((key) => ask(nameOf(key)))),
    ]);
    const wildcards = new Map(probed);

    const now = this.clock.seconds();
    const response: ResolveResponse = { resolved: [], failed: [] };
    const results = wildcardResults(batch, wildcards, ownerOf, now);
    for (const [index, key] of names.entries()) {
      const name = nameOf(key);
      const answered = replies[index]!.filter((reply) => !!reply);
      const records = recordsIn(answered);
      const wildcard = guessed && key !== domain ? wildcards.get(ancestryOf(key).at(-2)!) : new Wildcard();
      const isSettled = records.length > 0 ? !!wildcard : !!replies[index]![0];
      const exists = isSettled && !wildcard?.explains(name, records) && records.length > 0;
      if (!isSettled) response.failed.push(name);
      if (exists) response.resolved.push(name);
      if (exists || !guessed) results.push(liveResultOf({ key, owner: ownerOf(key) }, answered, now));
    }
    await this.live.store(results, batch.provenance, now, context);
    return response;
  }

  /** What is learnt of a name belongs to whoever asked, unless the name is more private than that. */
  private async owners(
    keys: readonly NameKey[],
    { owner, scope }: ResolveBatch,
    context: RequestContext,
  ): Promise<(key: NameKey) => Owner> {
    const stored = await this.reader.read(
      [...new Set([...keys, ...keys.map(wildcardKeyOf)])],
      scope,
      freshly(context),
    );
    const stricter = namesIn(stored).filter(
      ({ owner: { customer, tlp } }) => tlp > owner.tlp || (tlp !== Tlp.WHITE && customer !== owner.customer),
    );
    const owners = new Map(stricter.map((name) => [name.key, name.owner]));
    return (key) => owners.get(key) ?? owner;
  }
}

/** From the domain down to the name's parent. */
function levelsAbove(key: NameKey, domain: NameKey): NameKey[] {
  return ancestryOf(key)
    .slice(0, -1)
    .filter((level) => level.startsWith(domain));
}

/** A wildcard gives its level away, so it is as private as that level or else as the names that led to it. */
function wildcardResults(
  { domain, keys, owner: asker }: ResolveBatch,
  wildcards: Wildcards,
  ownerOf: (key: NameKey) => Owner,
  now: number,
): LiveResult[] {
  const results = new Map<string, LiveResult>();
  for (const key of keys) {
    let above = new Wildcard();
    for (const level of levelsAbove(key, domain)) {
      const wildcard = wildcards.get(level);
      // Below a level that could not be tested, a wildcard might be that level's.
      if (!wildcard) break;
      const owner = ownerOf(level) === asker ? ownerOf(withoutWildcard(key)) : ownerOf(level);
      const id = `${level} ${owner.tlp} ${owner.customer}`;
      if (!results.has(id) && !wildcard.overlaps(above)) {
        const replies = [{ records: wildcard.records, missing: undefined }];
        results.set(id, liveResultOf({ key: wildcardKeyOf(level), owner }, replies, now));
      }
      above = wildcard;
    }
  }
  return [...results.values()];
}
