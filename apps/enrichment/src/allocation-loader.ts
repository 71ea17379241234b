import { Injectable } from '@nestjs/common';
import type { LoadAllocationsRequest } from '#contracts/enrichment/v1/enrichment';
import type { SnapshotOutcome } from '#contracts/snapshot/v1/snapshot';
import type { LoggedWrite } from '#provenance';
import type { RequestContext } from '#runtime';
import { type SnapshotHeader, type SnapshotPart, Snapshots } from '#snapshots';
import { ALLOCATIONS, type AsDelegation, delegationsFrom } from './allocations.js';
import { AsAllocationRepository } from './storage/as-allocation.repository.js';

/** Applies a registry's delegations of addresses and of AS numbers in one transaction. */
@Injectable()
export class AllocationLoader {
  constructor(
    private readonly snapshots: Snapshots,
    private readonly asAllocations: AsAllocationRepository,
  ) {}

  async load(
    requests: AsyncIterable<LoadAllocationsRequest>,
    context: RequestContext,
  ): Promise<SnapshotOutcome> {
    let asOutcome: SnapshotOutcome = { entries: 0, added: 0, retired: 0 };
    const parts = partsOf(requests, async (...replacement) => {
      asOutcome = await this.asAllocations.replace(...replacement);
    });
    const { entries, added, retired } = await this.snapshots.load(ALLOCATIONS, parts, context);
    return {
      entries: entries + asOutcome.entries,
      added: added + asOutcome.added,
      retired: retired + asOutcome.retired,
    };
  }
}

async function* partsOf(
  requests: AsyncIterable<LoadAllocationsRequest>,
  replaceAsDelegations: (
    write: LoggedWrite,
    header: SnapshotHeader,
    systems: AsDelegation[],
  ) => Promise<void>,
): AsyncGenerator<SnapshotPart> {
  const asDelegations: AsDelegation[] = [];
  for await (const request of requests) {
    const { snapshot } = request;
    const { entries, systems } = delegationsFrom(request);
    for (const system of systems) asDelegations.push(system);
    // As with an address family, a snapshot that has no AS numbers leaves the stored ones as they are.
    if (!snapshot || asDelegations.length === 0) yield { entries, snapshot };
    else {
      const alsoWrite = (write: LoggedWrite, header: SnapshotHeader): Promise<void> =>
        replaceAsDelegations(write, header, asDelegations);
      yield { entries, snapshot, alsoWrite, hasOtherEntries: true };
    }
  }
}
