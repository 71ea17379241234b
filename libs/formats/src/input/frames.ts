import { Malformed } from '#net';
import { BrokenOff } from './compression.js';
import type { Input } from './input.js';

/** The size of the record that starts at `head`, or undefined while too little of it has come to tell. */
type Measure = (head: Buffer) => number | undefined;

/** Cuts a stream of bytes into records that state their own size. */
export class Splitter {
  /** Where the next record starts. */
  offset = 0;
  private pending: Buffer[] = [];
  private held = 0;
  private awaited = 0;

  constructor(
    private readonly noun: string,
    private readonly mostBytes: number,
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
      if (size !== undefined && size > this.mostBytes) throw this.damage(`claims to have ${size} bytes`);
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
    throw new BrokenOff(`the file is truncated: it ends within the ${this.noun} at byte ${this.offset}`);
  }

  /** For a record whose size cannot be believed, since nothing after it can be found. */
  damage(complaint: string): BrokenOff {
    return new BrokenOff(`the file is damaged: the ${this.noun} at byte ${this.offset} ${complaint}`);
  }
}

/**
 * Every record of a binary file whose records follow each other with nothing between. `lengthOf` measures the one
 * that the bytes start with, as Infinity while it cannot tell. It throws `Malformed` at a length that it does not
 * believe: the next record cannot be found, so the file breaks off there.
 */
export async function readFrames(
  input: Input,
  lengthOf: (bytes: Buffer) => number,
  read: (frame: Buffer) => void,
): Promise<void> {
  const splitter = new Splitter('record', Infinity, (head) => {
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
    throw input.brokenOff(reason, number + 1);
  }
  splitter.end();
}
