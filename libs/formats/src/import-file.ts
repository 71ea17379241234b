import type { ImportResponse } from '#contracts/collector/v1/collector';
import { Failure } from '#runtime';
import type { Format } from './formats/format.js';
import { formatNamed, recognise } from './formats/recognition.js';
import { decompressed } from './input/compression.js';
import { suggestCodePage } from './input/encoding.js';
import { Input } from './input/input.js';
import { type SampledFile, takeSample } from './input/sample.js';
import { spreadsheetAsText } from './input/spreadsheet.js';
import { Tally } from './input/tally.js';
import type { Options } from './options.js';
import type { RecordSink } from './records/batcher.js';
import type { FileFacts, FileState } from './records/file-state.js';
import { type Batches, checkOptionsApply, type Kind, KINDS, type Sink } from './records/kinds.js';
import { dateOrderIn } from './values/dates.js';

/** Takes the batches of a file as they are read. */
export interface Destination {
  /**
   * Called after each chunk of the file with the batches that the chunk completed, which may be none. Reading waits
   * until it resolves, so it need only wait for room, not for the batches to be stored.
   */
  write<K extends Kind>(kind: K, batches: readonly Batches[K][]): Promise<void>;
  /** Called after the last batch of a kind, and never for a file that is refused. Resolves once all are stored. */
  finish(kind: Kind): Promise<void>;
}

/** An import's report, less what only the collector and the stores know. */
export type FileReport = Omit<ImportResponse, 'id' | 'added' | 'retired'>;

/** A file whose format is known, ready to be read once into batches of checked records. */
export class ImportFile implements FileState, AsyncDisposable {
  readonly tally = new Tally();
  readonly facts: FileFacts = {};

  private constructor(
    readonly format: Format,
    readonly options: Options,
    private readonly content: SampledFile,
  ) {}

  /** Unpacks the start of a file and recognises its format. Throws if the options do not suit that format. */
  static async open(bytes: AsyncIterable<Buffer>, given: Options): Promise<ImportFile> {
    const named = given.format ? formatNamed(given.format) : undefined;
    const content = await takeSample(spreadsheetAsText(decompressed(bytes), given.sheet), given.encoding);
    try {
      const { sample } = content;
      const options = { ...given, dates: given.dates || dateOrderIn(sample.text) };
      const layout = named ?? recognise(sample);
      const format = layout.readAs?.(options, sample) ?? layout;
      checkOptionsApply(options, format.kinds, format.name);
      return new ImportFile(format, options, content);
    } catch (error) {
      await content[Symbol.asyncDispose]();
      throw error;
    }
  }

  /** Reads the whole file into the destination. Throws a `Failure` if the file is refused. */
  async read(destination: Destination): Promise<FileReport> {
    const sinks = new Map<Kind, RecordSink<Batches[Kind]>>(
      this.format.kinds.map((kind) => [kind, new KINDS[kind].Sink(this)]),
    );
    const describe = (facts: FileFacts): void => void Object.assign(this.facts, facts);
    const { sample, chunks } = this.content;
    const input = new Input(sample, chunks, this.tally, async () => {
      for (const [kind, { batcher }] of sinks) await destination.write(kind, batcher.take());
    });
    const sink = { ...Object.fromEntries(sinks), describe } as Sink<Kind>;
    await input.readWith(() => this.format.read(input, sink));
    suggestCodePage(this.tally.problems, sample.bytes);

    const { accepted, skipped, problems, warnings, truncation, firstProblem } = this.tally;
    const format = this.format.name;
    if (accepted === 0 && skipped > 0) {
      throw new Failure('invalid', `nothing in the file is valid as ${format}${firstProblem}`);
    }
    // Every kind is verified before any is finished, so that a refused file applies no snapshot.
    for (const sink of sinks.values()) sink.verify();
    let source = '';
    for (const [kind, { batcher }] of sinks) {
      const batches = batcher.end();
      source ||= snapshotSource(batches.at(-1));
      await destination.write(kind, batches);
      await destination.finish(kind);
    }
    return { format, accepted, skipped, problems, warnings, truncated: truncation !== undefined, source };
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.content[Symbol.asyncDispose]();
  }
}

function snapshotSource(lastBatch: Batches[Kind] | undefined): string {
  return lastBatch && 'snapshot' in lastBatch ? (lastBatch.snapshot?.source ?? '') : '';
}
