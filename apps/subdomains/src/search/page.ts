import type { Subdomain } from '#contracts/subdomains/v1/subdomains';
import { nameOf, type NameKey, wildcardKeyOf } from '#net';
import type { LiveSummary } from '../live/live-lookups.js';
import { kindsIn, mergeSightings, seenByBoth } from '../observation.js';
import { selectAddresses } from './address-selection.js';
import { type Resolution, resolve } from './aliases.js';
import type { FoundName } from './found-name.js';
import type { KnownNames } from './known-names.js';
import type { NameHistory } from './name-history.js';
import type { Search } from './search.js';
import type { WildcardsAbove } from './wildcards.js';

/** Puts together what is known of each name on one page of a scan. */
export class Page {
  constructor(
    private readonly search: Search,
    private readonly known: KnownNames,
    private readonly wildcards: WildcardsAbove,
    private readonly live: LiveSummary,
  ) {}

  /** `wanted` are some of `found`, in order. The others are walked too, for the wildcards above wanted ones. */
  *describe(found: readonly FoundName[], wanted: readonly FoundName[]): Generator<Subdomain> {
    let next = 0;
    for (const name of found) {
      if (name === wanted[next]) yield this.subdomainOf(wanted[next++]!);
      if (name.hasWildcard) this.noteWildcardBelow(name.key);
    }
  }

  noteWildcardBelow(key: NameKey): void {
    const { addresses } = this.resolve(this.known.get(wildcardKeyOf(key)));
    if (addresses.size > 0) this.wildcards.add(key, addresses);
  }

  private subdomainOf({ key, sighting: stored, seenBy, hasWildcard, history: own }: FoundName): Subdomain {
    const history = own ?? this.known.get(key);
    const { chain, addresses } = this.resolve(history);
    const { firstSeen, lastSeen, sources } = mergeSightings(stored, history.sighting ?? stored);
    const end = chain.length > 0 ? this.known.get(chain.at(-1)!) : undefined;
    const live = this.live.addresses.get(key);
    return {
      name: nameOf(key),
      firstSeen,
      lastSeen,
      sources: kindsIn(sources),
      seenBy: seenByBoth(seenBy, history.seenBy) as string[],
      ipv4: selectAddresses(addresses, 4, this.search.selection[4], live),
      ipv6: selectAddresses(addresses, 6, this.search.selection[6], live),
      cname: chain.map(nameOf),
      hasWildcard,
      wildcardMatch: this.wildcards.match(key, addresses),
      nxdomainAt: history.nxdomainAt >= lastSeen ? history.nxdomainAt : 0,
      danglingAt: end && end.nxdomainAt >= (end.sighting?.lastSeen ?? 0) ? end.nxdomainAt : 0,
    };
  }

  private resolve(history: NameHistory): Resolution {
    return resolve(history, (target) => this.known.get(target));
  }
}
