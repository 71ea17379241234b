import type { LoadProviderRangesRequest, Provider } from '#contracts/enrichment/v1/enrichment';
import { parsePrefix } from '#net';
import { parseEach, parseField } from '#runtime';
import type { Entry, SeriesTable, SnapshotKind, SnapshotPart } from '#snapshots';
import { entriesCovering, type LookupSubject } from './subject.js';

/** The source is the provider, and each value is a `ServiceAndRegion`, in JSON. */
export const PROVIDER_RANGES: SnapshotKind = { name: 'provider-ranges', caches: 'current' };

type ServiceAndRegion = [service: string, region: string];

const CATCH_ALL = /^(?:AMAZON|AzureCloud)(?:\.|$)/;

export async function* providerParts(
  requests: AsyncIterable<LoadProviderRangesRequest>,
): AsyncGenerator<SnapshotPart> {
  for await (const { ranges, snapshot } of requests) {
    const entries = parseEach('ranges', ranges, ({ prefix, service, region }) => ({
      prefix: parseField('prefix', parsePrefix, prefix),
      values: [JSON.stringify([service, region] satisfies ServiceAndRegion)],
    }));
    yield { entries, snapshot };
  }
}

/** The provider with the most specific range. Its wider ranges may supply the region. */
export function providerOf(tables: readonly SeriesTable[], subject: LookupSubject): Provider | undefined {
  let name = '';
  let ranges: Entry[] = [];
  for (const table of tables) {
    const found = entriesCovering(table, subject);
    if ((found[0]?.prefix.length ?? -1) > (ranges[0]?.prefix.length ?? -1))
      [name, ranges] = [table.series.source, found];
  }
  if (!ranges[0]) return undefined;
  const servicesByRange = ranges.map(servicesOf);
  return {
    name,
    prefix: ranges[0].prefix.text,
    services: [...new Set(servicesByRange[0]!.map(([service]) => service))].filter(
      (service) => service !== '',
    ),
    region: servicesByRange.flat().find(([, region]) => region !== '')?.[1] ?? '',
  };
}

function servicesOf({ values }: Entry): ServiceAndRegion[] {
  return values
    .map((value) => JSON.parse(value) as ServiceAndRegion)
    .sort(([a], [b]) => breadthOf(a) - breadthOf(b));
}

/** Ranks services from narrow to broad: "Storage.WestEurope", then "Storage", then a catch-all such as "AzureCloud". */
function breadthOf(service: string): number {
  return 2 * Number(CATCH_ALL.test(service)) + Number(!service.includes('.'));
}
