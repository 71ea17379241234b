import { Family, type Snapshot } from '#contracts/snapshot/v1/snapshot';
import { type Prefix, WIDTH } from '#net';
import { CHUNK_RECORDS, Failure, invalidField, parseField } from '#runtime';
import { type OptionName, parseSourceName } from '../options.js';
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
    const fault = faultOf(this.file, this.lastPrefix);
    if (fault !== undefined) throw new Failure('invalid', `${fault}; nothing was changed`);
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
    const name = options.feed || options.provider || options.source || facts.source;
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
 * Why a file must not be applied as a snapshot, if it must not. A snapshot retires whatever it lacks, so a
 * part of one does harm where a part of a DNS file does none.
 */
function faultOf({ tally, facts, options }: FileState, last: Prefix | undefined): string | undefined {
  const { accepted, skipped, firstProblem } = tally;
  if (tally.breakage !== undefined) return tally.breakage;
  if (tally.endsInHalfALine || (tally.unterminated && last && sizeOf(last) > (facts.addresses ?? Infinity))) {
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

/** Bad lines may stand for missing entries, but an error page after half a list must not. */
function fallsShort(promised: number, accepted: number, skipped: number): boolean {
  const missing = promised - accepted;
  return missing > skipped || (missing < skipped && missing > Math.ceil(promised / 10));
}

function sizeOf({ family, length }: Prefix): number {
  return 2 ** (WIDTH[family] - length);
}
