import type { LoadLocationsRequest } from '#contracts/enrichment/v1/enrichment';
import { Failure } from '#runtime';
import { Batcher, type RecordSink } from './batcher.js';
import type { FileState } from './file-state.js';

/** Passes a location database on unchanged, with a batch for each chunk. The whole database counts as one record. */
export class LocationSink implements RecordSink<LoadLocationsRequest> {
  readonly batcher = new Batcher({
    maxRecords: 1,
    empty: (): Buffer[] => [],
    pack: (chunks, isLast) => chunks.map((content) => ({ content, complete: isLast })),
  });

  constructor(private readonly file: FileState) {}

  /** Takes the next bytes of the database. */
  content(chunk: Buffer): void {
    this.file.tally.accepted = 1;
    this.batcher.next().push(chunk);
  }

  verify(): void {
    const { truncation } = this.file.tally;
    if (truncation !== undefined) throw new Failure('invalid', `${truncation}; nothing was changed`);
  }
}
