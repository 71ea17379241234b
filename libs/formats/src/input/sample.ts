import { Truncated } from './compression.js';
import { decoderFor, withoutColours } from './encoding.js';
import { commentIn, LineSplitter, MAX_LINE_LENGTH } from './lines.js';
import { peek, type Peeked } from './peek.js';

const USUAL_BYTES = 64 * 1024;
const MAX_BYTES = 4 * MAX_LINE_LENGTH;
const FEW_LINES = 20;
const MAX_LINES = 1000;
const EMPTY_ROW = /^[\s,;|"]*$/;

/** The head of a file, from which its format is recognised. */
export class Sample {
  /** Decompressed, but not decoded. */
  readonly bytes: Buffer;
  /** Decoded. It may stop anywhere. */
  readonly text: string;
  /** The whole lines as they stand, so that line N is at index N - 1. */
  readonly rawLines: readonly string[];
  /** The first lines that are neither blank nor comments, trimmed. */
  readonly lines: string[] = [];
  /** The comments above and among those lines, without their marks. */
  readonly comments: string[] = [];
  /** Set when the file breaks off within the sample. */
  readonly truncation: string | undefined;

  constructor(
    { head, whole, error }: Omit<Peeked, 'chunks'>,
    readonly encoding = '',
  ) {
    const decoder = withoutColours(decoderFor(head, encoding));
    const splitter = new LineSplitter();
    this.bytes = head;
    this.truncation = error instanceof Truncated ? error.message : undefined;
    this.text = decoder.write(head) + (whole ? (decoder.end() ?? '') : '');
    this.rawLines = [...splitter.write(this.text), ...(whole ? splitter.end() : [])].map(
      (line) => line ?? '',
    );
    for (const raw of this.rawLines) {
      if (EMPTY_ROW.test(raw)) continue;
      const line = raw.trim();
      const comment = commentIn(line);
      if (comment !== undefined) this.comments.push(comment);
      else if (this.lines.push(line) === MAX_LINES) break;
    }
  }

  /** The value of the first comment that reads `label: value`, in any case. */
  commentField(label: string): string | undefined {
    const field = new RegExp(`^${label}\\s*:\\s*(.+)`, 'i');
    return this.comments.map((comment) => field.exec(comment)?.[1]).find(Boolean);
  }

  /** The share of the lines that pass a test, from 0 to 1. */
  shareOfLines(test: (line: string) => boolean): number {
    return this.lines.filter(test).length / Math.max(this.lines.length, 1);
  }

  /**
   * Whether at least a fifth of the lines pass a test. The rest may be damaged, so use a test that other formats
   * fail.
   */
  linesMatch(test: (line: string) => boolean): boolean {
    return this.shareOfLines(test) >= 0.2;
  }
}

export interface SampledFile extends AsyncDisposable {
  readonly sample: Sample;
  readonly chunks: AsyncIterable<Buffer>;
}

/** Reads enough of a file to recognise it. `chunks` then gives the whole file, including that part. */
export async function takeSample(source: AsyncGenerator<Buffer>, encoding = ''): Promise<SampledFile> {
  let peeked = await peek(source, USUAL_BYTES);
  let sample = new Sample(peeked, encoding);
  // Very long lines or a long preamble leave too few records in the usual sample, so a larger one is taken.
  if (!peeked.whole && sample.lines.length < FEW_LINES) {
    peeked = await peek(peeked.chunks, MAX_BYTES);
    sample = new Sample(peeked, encoding);
  }
  if (peeked.error && sample.truncation === undefined) throw peeked.error;
  return {
    sample,
    chunks: peeked.chunks,
    [Symbol.asyncDispose]: async () => {
      await source.return(undefined);
    },
  };
}
