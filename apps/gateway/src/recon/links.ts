import type * as api from '#api';
import type { Network } from '#contracts/enrichment/v1/enrichment';
import { PrefixMap } from '#net';
import type { AddressDescription } from '../backends/address-describer.js';
import { renderAddress, renderNetwork } from './address-rendering.js';

type Referenced = api.References[string];
type Numbered = [number: number, object: Referenced];

/** How a record leads to the objects that it mentions. `Link` is what stands for an address in the record. */
export interface Links<Link> {
  /** The record's `_ref`, if it has one. */
  subdomain(name: string): number | undefined;
  address(address: string, description: AddressDescription | undefined): Link;
}

/** Puts every object where it is mentioned, so that a line of a stream stands alone. */
export const INLINE: Links<api.Address<api.Network>> = {
  subdomain: () => undefined,
  address: (address, description) => renderAddress(address, description, renderNetwork),
};

/** Numbers each object when it is first mentioned, so that each appears once and none is unused. */
export class References implements Links<api.Reference> {
  private readonly numbers = new PrefixMap<number>();
  private pending: Numbered[] = [];
  private count = 0;

  get objects(): api.References {
    return Object.fromEntries(this.pending);
  }

  /** Gives the objects that were numbered since the last call. They keep their numbers, and are not given again. */
  take(): Numbered[] {
    const taken = this.pending;
    this.pending = [];
    return taken;
  }

  subdomain(name: string): number {
    this.pending.push([++this.count, { type: 'subdomain', name }]);
    return this.count;
  }

  address(address: string, description: AddressDescription | undefined): api.Reference {
    return this.refer(address, () => renderAddress(address, description, this.network));
  }

  readonly network = (network: Network): api.Reference =>
    this.refer(network.prefix, () => renderNetwork(network));

  private refer(identity: string, render: () => Referenced): api.Reference {
    const _ref = this.numbers.obtain(identity, () => {
      // The number and the position are reserved first, because rendering an address numbers its networks.
      const numbered: Numbered = [++this.count, undefined!];
      this.pending.push(numbered);
      numbered[1] = render();
      return numbered[0];
    });
    return { _ref };
  }
}
