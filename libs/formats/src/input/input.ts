import { quote } from '#net';
import { Failure } from '#runtime';
import { Truncated } from './compression.js';
import { decoderFor, withoutColours } from './encoding.js';
import { commentIn, DOS_END_OF_FILE, LineSplitter, MAX_LINE_LENGTH } from './lines.js';
import type { Sample } from './sample.js';
import type { Tally } from './tally.js';

const STEP_BYTES = 64 * 1024;

/**
 * A decompressed file, which a format reads once through one of these methods. It waits for the stores between
 * chunks, so a format handles each chunk without awaiting anything, and memory stays bounded.
 */
export class Input {
  constructor(
    readonly sample: Sample,
    private readonly chunks: AsyncIterable<Buffer>,
    private readonly tally: Tally,
    private readonly afterChunk: () => Promise<void>,
  ) {}

  /** Runs a format's reader. If the file breaks off, the records before the break are kept and the break is reported. */
  async readWith(reader: () => Promise<void>): Promise<void> {
    try {
      await reader();
    } catch (error) {
      if (!(error instanceof Truncated)) throw error;
      this.tally.truncate(error.message);
    }
  }

  async *bytes(): AsyncGenerator<Buffer> {
    for await (const chunk of this.chunks) {
      for (let start = 0; start < chunk.length; start += STEP_BYTES) {
        yield chunk.subarray(start, start + STEP_BYTES);
        await this.afterChunk();
      }
    }
  }

  async *text(): AsyncGenerator<string> {
    const warn = (word: string): void =>
      this.tally.warn(
        'encoding',
        `the file is not UTF-8, and was read as Windows-1252, as in ${quote(word)}. If that is wrong, name its code page with --encoding`,
      );
    const decoder = withoutColours(decoderFor(this.sample.bytes, this.sample.encoding, warn));
    for await (const chunk of this.bytes()) yield decoder.write(chunk);
    yield decoder.end() ?? '';
  }

  /** Reads one record, whose problems are reported under `line`. If `read` throws `Malformed`, it is skipped. */
  record<T>(line: number, read: (item: T) => void, item: T): void {
    this.tally.line = line;
    this.tally.skipIfMalformed(read, item);
  }

  /** Reads each part of the current record. A malformed part is skipped, and the others are kept. */
  each<Part>(parts: readonly Part[], read: (part: Part) => void): void {
    for (const part of parts) this.tally.skipIfMalformed(read, part);
  }

  /** Runs `read`, which may report buffered records under their own lines, and then restores the current line. */
  keepingLine(read: () => void): void {
    const { line } = this.tally;
    read();
    this.tally.line = line;
  }

  /** How many records have been skipped so far. */
  get skipped(): number {
    return this.tally.skipped;
  }

  /** Reports a part of the current record as unusable. The caller may go on with the rest of it. */
  skip(reason: string): void {
    this.tally.skip(reason);
  }

  /** True while reading a last line that has no line ending, and so may have been cut short. */
  get inUnterminatedLine(): boolean {
    return this.tally.unterminated;
  }

  /** Makes the error to throw when the file breaks off in the record at `line`. */
  truncated(reason: string, line = this.tally.line): Truncated {
    this.tally.line = line - 1;
    return new Truncated(reason);
  }

  /** Reads every line as a record, including blank lines and indentation. */
  async rawLines(read: (line: string, number: number) => void): Promise<void> {
    const splitter = new LineSplitter();
    let number = 0;
    const readLine = (line: string | undefined): void => {
      if (line === undefined) this.tally.skip(`the line is longer than ${MAX_LINE_LENGTH} characters`);
      else read(line, number);
    };
    for await (const text of this.text()) {
      for (const line of splitter.write(text)) this.record(++number, readLine, line);
    }
    for (const line of splitter.end()) {
      this.tally.unterminated = true;
      this.record(++number, readLine, line);
    }
  }

  /** Reads every line that is neither blank nor a comment as a record, trimmed. */
  lines(read: (line: string) => void, readComment?: (comment: string) => void): Promise<void> {
    return this.rawLines((raw) => {
      const line = raw.trim();
      const comment = commentIn(line);
      if (comment !== undefined) readComment?.(comment);
      else if (line !== '') read(line);
    });
  }
}

/** Reads the whole file into one string, for a format that cannot be read piece by piece. */
export async function wholeText(input: Input, maxLength: number): Promise<string> {
  let whole = '';
  for await (const text of input.text()) {
    whole += text;
    if (whole.length > maxLength)
      throw new Failure('invalid', `the file is longer than ${maxLength} characters`);
  }
  return whole.endsWith(DOS_END_OF_FILE) ? whole.slice(0, -1) : whole;
}
