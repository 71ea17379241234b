import { Injectable } from '@nestjs/common';
import type { SourceStatus } from '#contracts/status/v1/status';
import { Snapshots } from '#snapshots';
import { ALLOCATIONS } from './allocations.js';
import { Locations } from './locations/locations.js';
import { PROVIDER_RANGES } from './providers.js';
import { Registry } from './registry/registry.js';
import { ROUTES } from './routes.js';

/** The counts and sources that the service reports in its status. */
@Injectable()
export class StoreCounts {
  constructor(
    private readonly snapshots: Snapshots,
    private readonly registry: Registry,
    private readonly locations: Locations,
  ) {}

  /** Routes are always counted, and the other kinds once there are some. */
  counts(): Record<string, number> {
    const total = (wanted: string): number =>
      entriesIn(this.registry.totals.filter(({ kind }) => kind === wanted));
    const others = Object.entries({
      allocations: this.snapshots.size(ALLOCATIONS),
      provider_ranges: this.snapshots.size(PROVIDER_RANGES),
      as_names: total('as_name'),
      registrations: total('registration'),
      parties: total('party'),
      location_databases: Number(this.locations.isLoaded),
    });
    return {
      routes: this.snapshots.size(ROUTES),
      ...Object.fromEntries(others.filter(([, count]) => count > 0)),
    };
  }

  sources(): SourceStatus[] {
    const parts = [
      ...[ROUTES, ALLOCATIONS, PROVIDER_RANGES].flatMap((kind) => this.snapshots.sources(kind)),
      ...this.registry.totals.map(({ kind, registry, entries, at }) => ({
        name:
          kind === 'as_name' ? 'as-names' : `registry ${registry}`.trim().toLowerCase().replaceAll(' ', '-'),
        entries,
        asOf: at,
      })),
    ];
    return Array.from(
      Map.groupBy(parts, ({ name }) => name),
      ([name, same]) => ({
        name,
        entries: entriesIn(same),
        asOf: Math.max(...same.map(({ asOf }) => asOf)),
      }),
    );
  }
}

function entriesIn(parts: readonly { entries: number }[]): number {
  return parts.reduce((sum, { entries }) => sum + entries, 0);
}
