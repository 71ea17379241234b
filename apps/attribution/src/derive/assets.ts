import type { Estate, Holding } from './estate.js';
import { importanceOf } from './formulas.js';
import type { Support } from './support.js';
import { type Running, Surroundings, type Whereabouts } from './surroundings.js';
import type { Survey } from './survey.js';

export interface DerivedAsset extends Whereabouts, Running {
  readonly asset: string;
  readonly isIp: boolean;
  /** The companies that have it as their own, the best claim first. */
  readonly owners: readonly string[];
  readonly addresses: readonly string[];
  readonly importance: number;
  readonly tags: readonly string[];
}

/** A tree's names and addresses. An address is as important as the most important name that points at it. */
export function assetsOf(estate: Estate, survey: Survey, support: Support): DerivedAsset[] {
  const byHost = Map.groupBy(survey.ports, ({ host }) => host);
  const byAddress = Map.groupBy(survey.ports, ({ address }) => address);
  const surroundings = new Surroundings(estate, survey, support);

  const pointers = new Map<string, { importance: number; owners: Set<string> }>();
  const names = Array.from(survey.names, ([name, { seen, addresses }]): DerivedAsset => {
    const ports = [
      ...(byHost.get(name) ?? []),
      ...addresses.flatMap((address) => byAddress.get(address) ?? []).filter(({ host }) => host === ''),
    ];
    const resolves = addresses.length > 0 && !seen?.wildcardMatch && !seen?.nxdomainAt;
    const importance = importanceOf({
      name,
      isDomain: estate.isDomain(name),
      resolves,
      hasService: ports.length > 0,
    });
    const claimed = claimedBy(estate.ofName(name));
    for (const address of addresses) {
      const pointer =
        pointers.get(address) ?? pointers.set(address, { importance: 0, owners: new Set() }).get(address)!;
      pointer.importance = Math.max(pointer.importance, importance);
      for (const owner of claimed.owners) pointer.owners.add(owner);
    }
    return {
      asset: name,
      isIp: false,
      addresses,
      importance,
      ...surroundings.whereaboutsOf(addresses),
      ...claimed,
      ...surroundings.runningOn(ports),
    };
  });

  const addresses = Array.from(surroundings.places, ([address, { holdings, ...place }]): DerivedAsset => {
    const ports = byAddress.get(address) ?? [];
    const pointer = pointers.get(address);
    const importance = Math.max(
      importanceOf({ name: '', isDomain: false, resolves: false, hasService: ports.length > 0 }),
      pointer?.importance ?? 0,
    );
    const { owners, tags } = claimedBy(holdings);
    return {
      asset: address,
      isIp: true,
      addresses: [address],
      importance,
      owners: [...new Set([...owners, ...(pointer?.owners ?? [])])],
      tags,
      ...place,
      ...surroundings.runningOn(ports),
    };
  });
  return [...names, ...addresses];
}

function claimedBy(holdings: readonly Holding[]): Pick<DerivedAsset, 'owners' | 'tags'> {
  return {
    owners: [...new Set(holdings.map(({ company }) => company))],
    tags: [...new Set(holdings.flatMap(({ tags }) => tags))],
  };
}
