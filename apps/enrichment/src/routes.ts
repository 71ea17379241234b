import { setImmediate } from 'node:timers/promises';
import type { LoadRoutesRequest, Route } from '#contracts/enrichment/v1/enrichment';
import { comparePrefixes, parsePrefix, type Prefix } from '#net';
import { invalidField, parseEach, parseField } from '#runtime';
import type { Entry, SeriesTable, SnapshotKind, SnapshotPart } from '#snapshots';
import { entriesCovering, type LookupSubject, prefixSubject } from './subject.js';

// Counting a whole table takes a while, so the loop yields to the event loop to let lookups be answered.
const ROUTES_BETWEEN_YIELDS = 5000;

/** A route's values are the AS numbers of its origins. */
export const ROUTES: SnapshotKind = { name: 'routes', caches: 'current' };

export async function* routeParts(requests: AsyncIterable<LoadRoutesRequest>): AsyncGenerator<SnapshotPart> {
  for await (const { routes, snapshot } of requests) {
    // A default route announces nothing.
    const entries = parseEach('routes', routes, entryOf).filter(({ prefix }) => prefix.length > 0);
    yield { entries, snapshot };
  }
}

/** The routes that cover a subject, most specific first. A prefix appears once, with every source's origins. */
export function routesCovering(tables: readonly SeriesTable[], subject: LookupSubject): Entry[] {
  let chain: Entry[] = [];
  for (const table of tables) {
    const routes = entriesCovering(table, subject);
    if (routes.length > 0) chain = chain.length === 0 ? routes : mergeChains([...chain, ...routes]);
  }
  return chain;
}

/** A page of the routes strictly inside a prefix, in address order, and how many there are in all. */
export async function routesInside(
  tables: readonly SeriesTable[],
  prefix: Prefix,
  { offset, limit }: { offset: number; limit: number },
): Promise<{ page: Entry[]; total: number }> {
  const page: Entry[] = [];
  let total = 0;
  for (const same of mergeByPrefix(tables.map((table) => table.within(prefix)))) {
    if (same[0]!.prefix.length === prefix.length) continue;
    if (total >= offset && page.length < limit) page.push(withAllOrigins(same));
    if (++total % ROUTES_BETWEEN_YIELDS === 0) await setImmediate();
  }
  return { page, total };
}

/** The routes that an AS originates, in address order, each with its other origins too. */
export function routesOf(tables: readonly SeriesTable[], asn: number): Entry[] {
  const bySource = tables.map((table) => table.withValue(String(asn)).values());
  return Array.from(
    mergeByPrefix(bySource),
    ([route]) => routesCovering(tables, prefixSubject(route!.prefix))[0]!,
  );
}

/** Merges sources that are each in address order. Each result holds every source's entry for one prefix. */
function* mergeByPrefix(sources: readonly Iterator<Entry, unknown>[]): Generator<Entry[]> {
  const nextOf = (source: Iterator<Entry, unknown>): Entry | undefined => {
    const step = source.next();
    return step.done ? undefined : step.value;
  };
  const heads = sources.map(nextOf);
  for (;;) {
    let least: Prefix | undefined;
    for (const head of heads)
      if (head && (!least || comparePrefixes(head.prefix, least) < 0)) least = head.prefix;
    if (!least) return;
    const same: Entry[] = [];
    for (const [index, head] of heads.entries()) {
      if (head?.prefix.text !== least.text) continue;
      same.push(head);
      heads[index] = nextOf(sources[index]!);
    }
    yield same;
  }
}

function mergeChains(routes: Entry[]): Entry[] {
  routes.sort((a, b) => b.prefix.length - a.prefix.length);
  return Array.from(Map.groupBy(routes, ({ prefix }) => prefix.length).values(), withAllOrigins);
}

function withAllOrigins(same: readonly Entry[]): Entry {
  return { prefix: same[0]!.prefix, values: [...new Set(same.flatMap(({ values }) => values))] };
}

function entryOf({ prefix, origins }: Route): Entry {
  if (origins.length === 0) throw invalidField('origins', 'a route needs at least one');
  return { prefix: parseField('prefix', parsePrefix, prefix), values: origins.map(String) };
}
