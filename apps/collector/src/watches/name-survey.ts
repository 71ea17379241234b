import { Injectable } from '@nestjs/common';
import { ScanRequest } from '#contracts/subdomains/v1/records';
import { type NewRecord, SearchRequest, type Subdomain } from '#contracts/subdomains/v1/subdomains';
import { freshly, type RequestContext } from '#runtime';
import { Stores } from '../stores.js';
import type { Knowledge } from './storage/knowledge.js';
import type { StoredWatch } from './storage/watch.entity.js';
import { scopeOf } from './tenancy.js';

/** Addresses, each with the names that point to it. */
export type Pointees = Map<string, string[]>;

/** Compares a watch with the names that its owner may see now. */
@Injectable()
export class NameSurvey {
  constructor(private readonly stores: Stores) {}

  /** Raises what is new. Returns the addresses that a domain's names have gained, whose listings matter from now on. */
  async compare(watch: StoredWatch, knowledge: Knowledge, context: RequestContext): Promise<Pointees> {
    const gained: Pointees = new Map();
    if (watch.kind === 'domain') {
      for await (const names of this.search(watch, context))
        await learnSubdomains(watch, names, knowledge, gained);
      return gained;
    }
    const scan = ScanRequest.create({
      query: watch.target,
      scope: scopeOf(watch),
      filter: { types: ['A', 'AAAA'] },
    });
    for await (const { records } of this.stores.records.scan(scan, freshly(context))) {
      await learnNamesInside(
        records.map(({ observation }) => observation!),
        knowledge,
      );
    }
    return gained;
  }

  /** Where a domain's names last pointed. A name that our resolver denies counts too, since it may be internal. */
  async pointees(watch: StoredWatch, context: RequestContext): Promise<Pointees> {
    const pointees: Pointees = new Map();
    for await (const names of this.search(watch, context)) {
      for (const { name, ipv4, ipv6 } of names) {
        for (const { address, latest } of [...ipv4, ...ipv6]) if (latest) point(pointees, name, address);
      }
    }
    return pointees;
  }

  private async *search(watch: StoredWatch, context: RequestContext): AsyncGenerator<Subdomain[]> {
    const all = { history: true };
    const request = { domain: watch.target, scope: scopeOf(watch), includeApex: true, ipv4: all, ipv6: all };
    for await (const { subdomains } of this.stores.subdomains.searchStored(
      SearchRequest.create(request),
      freshly(context),
    )) {
      yield subdomains;
    }
  }
}

/** Raises the names that newly point into a watched prefix. */
export async function learnNamesInside(records: readonly NewRecord[], knowledge: Knowledge): Promise<void> {
  const learnt = await knowledge.learnPointers(
    records.map(({ name, answer }) => ({ name, address: answer })),
  );
  for (const { name, address } of learnt)
    knowledge.raise('new_name', { names: [name], addresses: [address] });
}

async function learnSubdomains(
  watch: StoredWatch,
  subdomains: readonly Subdomain[],
  knowledge: Knowledge,
  gained: Pointees,
): Promise<void> {
  const pointers = subdomains.flatMap(({ name, ipv4, ipv6 }) => {
    // An address that was replaced before the watch began is history that came late, and no change.
    const recent = [...ipv4, ...ipv6].filter(
      ({ latest, lastSeen }) => knowledge.isBaseline || latest || lastSeen >= watch.createdAt,
    );
    return ['', ...recent.map(({ address }) => address)].map((address) => ({ name, address }));
  });
  const learnt = Map.groupBy(await knowledge.learnPointers(pointers), ({ name }) => name);
  for (const subdomain of subdomains) {
    const { name } = subdomain;
    const news = learnt.get(name)?.map(({ address }) => address);
    if (!news) continue;
    const addresses = news.filter((address) => address !== '');
    for (const address of addresses) point(gained, name, address);
    if (news.includes('') && name !== watch.target)
      knowledge.raise('new_subdomain', { names: [name], addresses });
    else if (addresses.length > 0) {
      knowledge.raise('changed_address', {
        names: [name],
        addresses,
        previous: before(subdomain, addresses),
      });
    }
  }
}

function before({ ipv4, ipv6 }: Subdomain, added: readonly string[]): string[] {
  return [ipv4, ipv6].flatMap((sightings) => {
    const older = sightings.filter(({ address }) => !added.includes(address));
    if (older.length === sightings.length) return [];
    return older.filter(({ lastSeen }) => lastSeen === older[0]!.lastSeen).map(({ address }) => address);
  });
}

function point(pointees: Pointees, name: string, address: string): void {
  if (!pointees.has(address)) pointees.set(address, []);
  pointees.get(address)!.push(name);
}
