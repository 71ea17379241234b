import type { ApplyCompaniesRequest, MergeScanRequest } from '#contracts/attribution/v1/companies';
import type {
  LoadAllocationsRequest,
  LoadLocationsRequest,
  LoadProviderRangesRequest,
  LoadRoutesRequest,
  MergeRegistryRequest,
} from '#contracts/enrichment/v1/enrichment';
import type { LoadFeedRequest } from '#contracts/reputation/v1/reputation';
import type { MergeRequest } from '#contracts/subdomains/v1/subdomains';
import { Tlp } from '#contracts/tenancy/v1/tenancy';
import { Failure, invalidField } from '#runtime';
import { ownerFrom } from '#tenancy';
import type { OptionName, Options } from '../options.js';
import { AllocationSink } from './allocations.js';
import type { RecordSink } from './batcher.js';
import { CompanySink } from './companies.js';
import { DnsSink } from './dns.js';
import { FeedSink } from './feed.js';
import type { FileFacts, FileState } from './file-state.js';
import { LocationSink } from './locations.js';
import { ProviderRangeSink } from './provider-ranges.js';
import { RegistrySink } from './registry.js';
import { RouteSink } from './routes.js';
import { ReleaseCycleSink, ScanSink } from './scans.js';
import { TeamSink, type TeamUpdate } from './teams.js';

/** The kinds of record that a file can hold, each with the type of its batches. */
export interface Batches {
  dns: MergeRequest;
  feed: LoadFeedRequest;
  provider: LoadProviderRangesRequest;
  routes: LoadRoutesRequest;
  allocations: LoadAllocationsRequest;
  registry: MergeRegistryRequest;
  locations: LoadLocationsRequest;
  teams: TeamUpdate[];
  companies: ApplyCompaniesRequest;
  scans: MergeScanRequest;
  cycles: MergeScanRequest;
}

export type Kind = keyof Batches;

interface KindOfRecord<Batch> {
  readonly Sink: new (file: FileState) => RecordSink<Batch>;
  /** An option that is named here is refused for the kinds that do not name it. Other options apply to every kind. */
  readonly options: readonly OptionName[];
}

export const KINDS = {
  dns: { Sink: DnsSink, options: ['customer', 'tlp', 'cumulative'] },
  feed: { Sink: FeedSink, options: ['feed', 'allowEmpty'] },
  provider: { Sink: ProviderRangeSink, options: ['provider', 'allowEmpty'] },
  routes: { Sink: RouteSink, options: ['allowEmpty'] },
  allocations: { Sink: AllocationSink, options: ['allowEmpty'] },
  registry: { Sink: RegistrySink, options: [] },
  locations: { Sink: LocationSink, options: [] },
  teams: { Sink: TeamSink, options: ['allowEmpty'] },
  companies: { Sink: CompanySink, options: ['customer'] },
  scans: { Sink: ScanSink, options: ['customer', 'tlp'] },
  cycles: { Sink: ReleaseCycleSink, options: [] },
} satisfies { [K in Kind]: KindOfRecord<Batches[K]> };

const optionsOf = (kind: Kind): readonly OptionName[] => KINDS[kind].options;
// A refusal names the first option that does not apply. `allowEmpty` comes last, since it only qualifies the others.
const RESTRICTED_OPTIONS = [...new Set((Object.keys(KINDS) as Kind[]).flatMap(optionsOf))].toSorted(
  (a, b) => Number(a === 'allowEmpty') - Number(b === 'allowEmpty'),
);

/** Where a format puts what it reads. A record that is not valid is counted and reported, and nothing is thrown. */
export type Sink<Kinds extends Kind> = {
  readonly [K in Kinds]: Omit<InstanceType<(typeof KINDS)[K]['Sink']>, keyof RecordSink<unknown>>;
} & {
  /** Notes what the file says about itself. Give its time before the records that take their time from it. */
  describe(facts: FileFacts): void;
};

/**
 * Throws unless the options suit a format that holds these kinds of record. An option is refused rather than ignored,
 * because someone who names a customer, for example, expects the data to be private.
 */
export function checkOptionsApply(options: Options, kinds: readonly Kind[], format: string): void {
  if (options.dnsOnly && kinds.some((kind) => !optionsOf(kind).includes('customer'))) {
    throw new Failure(
      'forbidden',
      `only DNS data, companies and scans may be imported: everyone shares what a ${format} file holds`,
    );
  }
  const applicable = new Set(kinds.flatMap(optionsOf));
  for (const name of RESTRICTED_OPTIONS) {
    if (applicable.has(name) || !isGiven(name, options)) continue;
    const isShared = !applicable.has('customer');
    const why = isShared && (name === 'customer' || name === 'tlp') ? ', whose data everyone shares' : '';
    const field = name.replace(/[A-Z]/g, (capital) => `_${capital.toLowerCase()}`);
    throw invalidField(field, `does not apply to the ${format} format${why}`);
  }
}

function isGiven(name: OptionName, options: Options): boolean {
  const { customer, tlp } = options.owner;
  if (name === 'customer') return customer !== '';
  if (name === 'tlp') return tlp !== ownerFrom({ customer, tlp: Tlp.UNSPECIFIED }).tlp;
  return Boolean(options[name]);
}
