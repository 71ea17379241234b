import { Family, type Snapshot } from '#contracts/snapshot/v1/snapshot';
import { parseSourceName, type Prefix, WIDTH } from '#net';
import { CHUNK_RECORDS, Failure, invalidField, parseField } from '#runtime';
import { type OptionName } from '../options.js';
import { Batcher, type RecordSink } from './batcher.js';
import { type FileState, fileTime } from './file-state.js';

const FAMILIES = { 4: Family.IPV4, 6: Family.IPV6 } as const;

/**
 * Collects the entries of a snapshot: a file that replaces everything that its source held before. Only the last
 * batch names the snapshot, and the store applies nothing until that arrives.
 */
export abstract class SnapshotSink<Entry, Batch> implements RecordSink<Batch> {
  readonly batcher = new Batcher({
    maxRecords: CHUNK_RECORDS,
    sendsEmpty: true,
    empty: (): Entry[] => [],
    pack: (entries, isLast) => [this.pack(entries, isLast ? this.snapshot() : undefined)],
  });
  /** The option that the user must give when the file does not name its source. */
  protected abstract readonly nameOption: OptionName;
  private lastPrefix: Prefix | undefined;

  constructor(protected readonly file: FileState) {}

  verify(): void {
    const reason = reasonToRefuse(this.file, this.lastPrefix);
    if (reason !== undefined) throw new Failure('invalid', `${reason}; nothing was changed`);
  }

  protected abstract pack(entries: Entry[], snapshot: Snapshot | undefined): Batch;

  protected add(entry: Entry, prefix?: Prefix): void {
    this.lastPrefix = prefix ?? this.lastPrefix;
    this.batcher.next().push(entry);
  }

  private snapshot(): Snapshot {
    return { source: this.source(), at: fileTime(this.file), families: this.families() };
  }

  private source(): string {
    const { options, facts } = this.file;
    // A provider's name is shown with every address in its ranges, so a source's name does not stand in for it.
    const source = this.nameOption === 'provider' ? options.provider : options.feed || options.source;
    const name = source || facts.source;
    if (!name) throw invalidField(this.nameOption, 'is needed, since the file does not name itself');
    return parseField(this.nameOption, parseSourceName, name);
  }

  /** An empty file that does not say which address family it is for empties both families. */
  private families(): Family[] {
    const { family } = this.file.facts;
    if (family !== undefined) return [FAMILIES[family]];
    return this.lastPrefix ? [] : Object.values(FAMILIES);
  }
}

/**
 * Returns why a file must not be applied as a snapshot, or undefined if it may be. A snapshot retires every entry
 * that it lacks, so an incomplete one does harm, unlike an incomplete DNS file.
 */
function reasonToRefuse({ tally, facts, options }: FileState, last: Prefix | undefined): string | undefined {
  const { accepted, skipped, firstProblem } = tally;
  if (tally.truncation !== undefined) return tally.truncation;
  if (
    tally.endsInPartialLine ||
    (tally.unterminated && last && sizeOf(last) > (facts.addresses ?? Infinity))
  ) {
    return `the file is truncated: it ends in the middle of line ${tally.line}`;
  }
  if (facts.entries !== undefined && fallsShort(facts.entries, accepted, skipped)) {
    return `the file is truncated: its header promises ${facts.entries} entries and it has ${accepted}`;
  }
  if (skipped > accepted) {
    return `most of the file is not valid: ${skipped} of ${skipped + accepted} entries${firstProblem}`;
  }
  if (accepted === 0 && facts.entries !== 0 && !options.allowEmpty) {
    return 'the file is empty, and would retire all that its source holds: use --allow-empty if that is meant';
  }
  return undefined;
}

/**
 * Whether a file has fewer entries than its header promises. Skipped lines may make up for the missing ones, unless
 * they look like an error page that follows half a list.
 */
function fallsShort(promised: number, accepted: number, skipped: number): boolean {
  const missing = promised - accepted;
  return missing > skipped || (missing < skipped && missing > Math.ceil(promised / 10));
}

function sizeOf({ family, length }: Prefix): number {
  return 2 ** (WIDTH[family] - length);
}
