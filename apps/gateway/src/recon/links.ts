import type { Network } from '#contracts/enrichment/v1/enrichment';
import { PrefixMap } from '#net';
import type { AddressDescription } from '../backends/address-describer.js';
import { renderAddress, renderNetwork } from './address-rendering.js';

type Numbered = [number: number, object: object];

/** How a record leads to the objects that it mentions. */
export interface Links {
  /** The record's `_ref`, if it has one. */
  subdomain(name: string): number | undefined;
  /** The keys to put in the record. */
  address(address: string, description: AddressDescription | undefined): object;
}

/** Puts every object where it is mentioned, so that a line of a stream stands alone. */
export const INLINE: Links = {
  subdomain: () => undefined,
  address: (address, description) => renderAddress(address, description, renderNetwork),
};

/** Numbers each object when it is first mentioned, so that each appears once and none is unused. */
export class References implements Links {
  private readonly known = new PrefixMap<number>();
  private untaken: Numbered[] = [];
  private count = 0;

  get objects(): Record<number, object> {
    return Object.fromEntries(this.untaken);
  }

  /** Hands over the objects so far. They keep their numbers, and are not given again. */
  take(): Numbered[] {
    const taken = this.untaken;
    this.untaken = [];
    return taken;
  }

  subdomain(name: string): number {
    this.untaken.push([++this.count, { type: 'subdomain', name }]);
    return this.count;
  }

  address(address: string, description: AddressDescription | undefined): object {
    return this.refer(address, () => renderAddress(address, description, this.network));
  }

  readonly network = (network: Network): object => this.refer(network.prefix, () => renderNetwork(network));

  private refer(identity: string, render: () => object): object {
    const _ref = this.known.obtain(identity, () => {
      // Its place is taken first, since rendering it may number others.
      const numbered: Numbered = [++this.count, {}];
      this.untaken.push(numbered);
      numbered[1] = render();
      return numbered[0];
    });
    return { _ref };
  }
}
