import { Injectable } from '@nestjs/common';
import type { AddressFacts, Network } from '#contracts/enrichment/v1/enrichment';
import type { Listing } from '#contracts/reputation/v1/reputation';
import { type BatchCall, coalesce } from '#rpc';
import { CHUNK_RECORDS } from '#runtime';
import { Backends } from './backends.js';
import type { PartialAnswer } from './partial.js';

export interface Enrichment {
  readonly facts: AddressFacts;
  /** Most specific first. */
  readonly chain: readonly Network[];
}

/** What the services say of an address. A part is undefined where its service failed. */
export interface AddressDescription {
  readonly enrichment: Enrichment | undefined;
  readonly listings: readonly Listing[] | undefined;
}

export interface DescribeOptions {
  /** The time to answer for, in Unix seconds. By default it is now. */
  readonly at?: number | undefined;
  /** Whether each listing comes with its periods. */
  readonly withPeriods?: boolean;
}

/** Asks enrichment and reputation about addresses. Their data is public, so any callers may share a call. */
@Injectable()
export class AddressDescriber {
  /** Requests with no options share these calls. One with options makes calls of its own. */
  private readonly sharedCalls = this.calls({});

  constructor(private readonly backends: Backends) {}

  async describe(
    addresses: readonly string[],
    partial: PartialAnswer,
    options?: DescribeOptions,
  ): Promise<Map<string, AddressDescription>> {
    if (addresses.length === 0) return new Map();
    const { enrich, findListings } = options ? this.calls(options) : this.sharedCalls;
    const [enrichments, listings] = await Promise.all([
      partial.from('enrichment', (context) => enrich(addresses, context)),
      partial.from('reputation', (context) => findListings(addresses, context)),
    ]);
    const descriptions = new Map<string, AddressDescription>();
    addresses.forEach((address, index) =>
      descriptions.set(address, { enrichment: enrichments?.[index], listings: listings?.[index] }),
    );
    return descriptions;
  }

  private calls({ at, withPeriods = false }: DescribeOptions): {
    enrich: BatchCall<string, Enrichment>;
    findListings: BatchCall<string, Listing[]>;
  } {
    return {
      enrich: coalesce(async (addresses, context) => {
        const { results, networks } = await this.backends.enrichment.lookup(
          { addresses: [...addresses], at },
          context,
        );
        return results.map((facts) => enrichmentOf(facts, networks));
      }, CHUNK_RECORDS),
      findListings: coalesce(async (addresses, context) => {
        const { results } = await this.backends.reputation.lookup(
          { addresses: [...addresses], at, withPeriods },
          context,
        );
        return results.map(({ listings }) => listings);
      }, CHUNK_RECORDS),
    };
  }
}

export function enrichmentOf(facts: AddressFacts, networks: readonly Network[]): Enrichment {
  return { facts, chain: facts.networks.map((index) => networks[index]!) };
}
