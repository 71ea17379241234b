import { ASNS, NETWORKS } from '#global-irt';
import { attempt } from '#net';
import type { Input } from '../../input/input.js';
import type { Sink } from '../../records/kinds.js';
import { networkOf, systemsOf } from '../../values/ranges.js';
import { regionalRegistry } from './names.js';
import type { RpslObject } from './rpsl.js';

export const IRT_KEYS = ['address', 'e-mail', 'phone', 'fax-no', 'encryption', 'last-modified'];

// More than any single reply has. In a bulk dump, a network's abuse mailbox is found through its registration
// instead.
const MAX_RESOURCES = 10_000;

/** The `irt` objects of a reply, held until all the networks that name them have been read. */
export class IrtObjects {
  private readonly teams = new Map<string, RpslObject>();
  private readonly claims = new Map<string, { networks: string[]; asns: string[] }>();
  private resources = 0;

  take(object: RpslObject): void {
    const { type } = object;
    const value = object.get(type) ?? '';
    if (type === 'irt' && value && object.get('source')) this.teams.set(value.toUpperCase(), object);
    if (type !== 'inetnum' && type !== 'inet6num' && type !== 'aut-num') return;
    if (++this.resources > MAX_RESOURCES) return this.claims.clear();
    for (const handle of object.all('mnt-irt').flatMap((text) => text.toUpperCase().split(/[\s,]+/))) {
      const claim = this.claims.get(handle) ?? { networks: [], asns: [] };
      this.claims.set(handle, claim);
      // One that is not valid is reported with its registration.
      if (type === 'aut-num') claim.asns.push(...(attempt(systemsOf, value) ?? []));
      else claim.networks.push(attempt(networkOf, value) ?? '');
    }
  }

  flush(input: Input, sink: Sink<'teams'>): void {
    for (const [handle, irt] of this.teams) {
      const source = irt.get('source')!;
      const properties = {
        'short-team-name': irt.get('irt'),
        'postal-address': irt.all('address').join('\n'),
        'country-code': irt.get('country'),
        email: irt.get('abuse-mailbox', 'e-mail'),
        'phone-numbers': irt.all('phone', 'fax-no'),
        enckeys: irt.all('encryption'),
        'source-name': regionalRegistry(source) ?? source.toUpperCase(),
        'last-modified': irt.get('last-modified'),
        [NETWORKS]: this.claims.get(handle)?.networks,
        [ASNS]: this.claims.get(handle)?.asns,
      };
      input.record(irt.line, (team) => sink.teams.team(team), { properties, incidental: true });
    }
  }
}
