import { Malformed } from '#net';
import { Truncated } from './compression.js';
import type { Input } from './input.js';

/** Returns the size of the record that starts at `head`, or undefined if more bytes are needed to tell. */
type Measure = (head: Buffer) => number | undefined;

/** Cuts a stream of bytes into records that state their own size. */
export class RecordSplitter {
  /** Where the next record starts. */
  offset = 0;
  private pending: Buffer[] = [];
  private held = 0;
  private awaited = 0;

  constructor(
    private readonly noun: string,
    private readonly maxBytes: number,
    private readonly measure: Measure,
  ) {}

  /** The records that this chunk completes. Each is measured only once the one before it has been taken. */
  *write(chunk: Buffer): Generator<Buffer> {
    this.pending.push(chunk);
    this.held += chunk.length;
    if (this.held < this.awaited) return;
    let rest = Buffer.concat(this.pending);
    for (;;) {
      const size = this.measure(rest);
      if (size !== undefined && size > this.maxBytes) throw this.damage(`claims to have ${size} bytes`);
      if (size === undefined || size > rest.length) {
        this.pending = [rest];
        this.held = rest.length;
        this.awaited = size ?? 0;
        return;
      }
      yield rest.subarray(0, size);
      rest = rest.subarray(size);
      this.offset += size;
    }
  }

  end(): void {
    if (this.held === 0) return;
    throw new Truncated(`the file is truncated: it ends within the ${this.noun} at byte ${this.offset}`);
  }

  /** Makes the error for a record with an impossible size. Nothing after it can be found, so the file ends there. */
  damage(complaint: string): Truncated {
    return new Truncated(`the file is damaged: the ${this.noun} at byte ${this.offset} ${complaint}`);
  }
}

/**
 * Reads a binary file whose records follow each other with nothing between. `lengthOf` returns the length of the
 * record that the bytes start with, or Infinity if it needs more bytes. If it throws `Malformed`, the next record
 * cannot be found, and the file counts as truncated there.
 */
export async function readFrames(
  input: Input,
  lengthOf: (bytes: Buffer) => number,
  read: (frame: Buffer) => void,
): Promise<void> {
  const splitter = new RecordSplitter('record', Infinity, (head) => {
    const length = lengthOf(head);
    return length === Infinity ? undefined : length;
  });
  let number = 0;
  try {
    for await (const chunk of input.bytes()) {
      for (const frame of splitter.write(chunk)) input.record(++number, read, frame);
    }
  } catch (error) {
    if (!(error instanceof Malformed)) throw error;
    const reason = `the file cannot be read from byte ${splitter.offset} on: ${error.message}`;
    throw input.truncated(reason, number + 1);
  }
  splitter.end();
}
