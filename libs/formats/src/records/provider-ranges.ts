import type { LoadProviderRangesRequest, ProviderRange } from '#contracts/enrichment/v1/enrichment';
import type { Snapshot } from '#contracts/snapshot/v1/snapshot';
import { parsePrefix } from '#net';
import { requireDecoded } from '../input/encoding.js';
import { SnapshotSink } from './snapshot.js';

export interface RawProviderRange {
  readonly prefix: string;
  readonly service?: string;
  readonly region?: string;
}

/** Turns what a format read into a cloud provider's ranges. */
export class ProviderRangeSink extends SnapshotSink<ProviderRange, LoadProviderRangesRequest> {
  protected readonly nameOption = 'provider';

  range(raw: RawProviderRange): void {
    this.file.tally.skipIfMalformed(this.take, raw);
  }

  protected pack(entries: ProviderRange[], snapshot: Snapshot | undefined): LoadProviderRangesRequest {
    return { ranges: entries, snapshot };
  }

  private readonly take = ({ prefix: text, service = '', region = '' }: RawProviderRange): void => {
    const prefix = parsePrefix(text.trim());
    this.add(
      { prefix: prefix.text, service: requireDecoded(service.trim()), region: requireDecoded(region.trim()) },
      prefix,
    );
    this.file.tally.accepted++;
  };
}
