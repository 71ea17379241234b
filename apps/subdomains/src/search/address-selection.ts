import type { AddressSelection, AddressSighting } from '#contracts/subdomains/v1/subdomains';
import type { Family } from '#net';
import type { Addresses } from './aliases.js';

/** The addresses of one family that a selection asks for, last seen first. Flags state facts, whatever was asked. */
export function selectAddresses(
  addresses: Addresses,
  family: Family,
  selection: AddressSelection,
  live: ReadonlySet<string> | undefined,
): AddressSighting[] {
  const sightings: AddressSighting[] = [];
  let earliest = Infinity;
  let newest = -Infinity;
  for (const [address, { firstSeen, lastSeen }] of addresses) {
    if (address.includes(':') !== (family === 6)) continue;
    earliest = Math.min(earliest, firstSeen);
    newest = Math.max(newest, lastSeen);
    sightings.push({
      address,
      firstSeen,
      lastSeen,
      latest: false,
      oldest: false,
      live: live?.has(address) ?? false,
    });
  }
  if (sightings.length === 0) return sightings;
  for (const sighting of sightings) {
    sighting.latest = sighting.lastSeen === newest;
    sighting.oldest = sighting.firstSeen === earliest;
  }
  const selected = sightings.filter((sighting) => isSelected(sighting, selection));
  return selected.length > 1 ? selected.sort(byRecency) : selected;
}

function isSelected({ latest, oldest, live }: AddressSighting, wanted: AddressSelection): boolean {
  return wanted.history || (wanted.latest && latest) || (wanted.oldest && oldest) || live;
}

function byRecency(a: AddressSighting, b: AddressSighting): number {
  return b.lastSeen - a.lastSeen || b.firstSeen - a.firstSeen || (a.address < b.address ? -1 : 1);
}
