import { Injectable } from '@nestjs/common';
import { ScanRequest } from '#contracts/subdomains/v1/records';
import { type NewRecord, SearchRequest, type Subdomain } from '#contracts/subdomains/v1/subdomains';
import { freshly, type RequestContext } from '#runtime';
import { Stores } from '../stores.js';
import type { WatchState } from './storage/watch-state.js';
import { scopeOf, type StoredWatch } from './storage/watch.entity.js';

/** Addresses, each with the names that point to it. */
export type NamesByAddress = Map<string, string[]>;

/** Compares what a watch knows with the names that its owner can see now. */
@Injectable()
export class NameChecker {
  constructor(private readonly stores: Stores) {}

  /**
   * Adds an event for each change. For a domain, returns the addresses that its names have gained, whose listings
   * must now be checked.
   */
  async compare(watch: StoredWatch, state: WatchState, context: RequestContext): Promise<NamesByAddress> {
    const gained: NamesByAddress = new Map();
    if (watch.kind === 'domain') {
      for await (const names of this.search(watch, context))
        await reportSubdomains(watch, names, state, gained);
      return gained;
    }
    for await (const records of this.recordsInside(watch, context)) await reportNamesInPrefix(records, state);
    return gained;
  }

  /** Every name that the watch's owner can see in its target, with every address that it has had. */
  async stored(watch: StoredWatch, context: RequestContext): Promise<Map<string, Set<string>>> {
    const stored = new Map<string, Set<string>>();
    if (watch.kind === 'domain') {
      for await (const names of this.search(watch, context)) {
        for (const { name, ipv4, ipv6 } of names)
          stored.set(name, new Set([...ipv4, ...ipv6].map(({ address }) => address)));
      }
      return stored;
    }
    for await (const records of this.recordsInside(watch, context))
      for (const { name, answer } of records)
        stored.set(name, (stored.get(name) ?? new Set<string>()).add(answer));
    return stored;
  }

  /**
   * The latest addresses of a domain's names. A name for which our resolver got NXDOMAIN counts too, since it may
   * be internal.
   */
  async namesByAddress(watch: StoredWatch, context: RequestContext): Promise<NamesByAddress> {
    const namesByAddress: NamesByAddress = new Map();
    for await (const names of this.search(watch, context)) {
      for (const { name, ipv4, ipv6 } of names) {
        for (const { address, latest } of [...ipv4, ...ipv6])
          if (latest) addPair(namesByAddress, name, address);
      }
    }
    return namesByAddress;
  }

  private async *recordsInside(watch: StoredWatch, context: RequestContext): AsyncGenerator<NewRecord[]> {
    const scan = ScanRequest.create({
      query: watch.target,
      scope: scopeOf(watch),
      filter: { types: ['A', 'AAAA'] },
    });
    for await (const { records } of this.stores.records.scan(scan, freshly(context)))
      yield records.map(({ observation }) => observation!);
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

/** Adds an event for each name that newly points into a watched prefix. */
export async function reportNamesInPrefix(records: readonly NewRecord[], state: WatchState): Promise<void> {
  const added = await state.addNames(records.map(({ name, answer }) => ({ name, address: answer })));
  for (const { name, address } of added) state.addEvent('new_name', { names: [name], addresses: [address] });
}

async function reportSubdomains(
  watch: StoredWatch,
  subdomains: readonly Subdomain[],
  state: WatchState,
  gained: NamesByAddress,
): Promise<void> {
  const pairs = subdomains.flatMap(({ name, ipv4, ipv6 }) => {
    // An address that was replaced before the watch began is history that was imported late, not a change.
    const recent = [...ipv4, ...ipv6].filter(
      ({ latest, lastSeen }) => state.isBaseline || latest || lastSeen >= watch.createdAt,
    );
    return ['', ...recent.map(({ address }) => address)].map((address) => ({ name, address }));
  });
  const added = Map.groupBy(await state.addNames(pairs), ({ name }) => name);
  for (const subdomain of subdomains) {
    const { name } = subdomain;
    // An empty address stands for the name itself.
    const gains = added.get(name)?.map(({ address }) => address);
    if (!gains) continue;
    const addresses = gains.filter((address) => address !== '');
    for (const address of addresses) addPair(gained, name, address);
    if (gains.includes('') && name !== watch.target)
      state.addEvent('new_subdomain', { names: [name], addresses });
    else if (addresses.length > 0) {
      state.addEvent('changed_address', {
        names: [name],
        addresses,
        previous: previousAddresses(subdomain, addresses),
      });
    }
  }
}

function previousAddresses({ ipv4, ipv6 }: Subdomain, added: readonly string[]): string[] {
  return [ipv4, ipv6].flatMap((sightings) => {
    const older = sightings.filter(({ address }) => !added.includes(address));
    if (older.length === sightings.length) return [];
    return older.filter(({ lastSeen }) => lastSeen === older[0]!.lastSeen).map(({ address }) => address);
  });
}

function addPair(namesByAddress: NamesByAddress, name: string, address: string): void {
  if (!namesByAddress.has(address)) namesByAddress.set(address, []);
  namesByAddress.get(address)!.push(name);
}
