import { type Cursor, LogFile } from './log-file.js';
import { fileHolding, successorOf } from './rotation.js';

// The most that the gateway takes at once.
const MAX_CHUNK_BYTES = 1024 * 1024;
const NEWLINE = 0x0a;

/** Whole lines of a log. The content is empty where only the cursor moves. */
export interface Chunk {
  readonly content: Buffer;
  readonly linesBefore: number;
  readonly modifiedAt: number;
  readonly to: Cursor;
}

/** Reads a log as it grows, through its rotations. */
export class Tail implements Disposable {
  private file: LogFile | undefined;

  constructor(
    private readonly path: string,
    private cursor: Cursor | undefined,
    private readonly warn: (message: string) => void,
  ) {}

  /** The next chunk, or undefined while there is nothing new. */
  next(): Chunk | undefined {
    const { cursor } = this;
    if (!cursor) return this.start(this.path);
    if (!this.file?.holds(cursor)) this.use(fileHolding(this.path, cursor));
    const { file } = this;
    if (!file) {
      const fresh = this.start(this.path);
      if (fresh)
        this.warn('it was rotated, and no copy is beside it: any lines after the last one read are lost');
      return fresh;
    }
    // The successor is looked for first. Then the read is sure to see the last lines of a file that was rotated away.
    const successor = successorOf(this.path, file);
    const found = this.linesAt(file, cursor, successor !== undefined);
    if (!found) return successor === undefined ? undefined : this.start(successor);
    const lines = cursor.lines + found.content.reduce((count, byte) => count + Number(byte === NEWLINE), 0);
    const to = file.cursorAt(found.end, lines);
    // It may have been truncated and written anew during the read.
    return file.holds(cursor) ? this.advance(file, found.content, cursor.lines, to) : undefined;
  }

  [Symbol.dispose](): void {
    this.use(undefined);
  }

  private linesAt(
    file: LogFile,
    { offset, lines }: Cursor,
    isRotatedAway: boolean,
  ): { content: Buffer; end: number } | undefined {
    const bytes = file.read(offset, MAX_CHUNK_BYTES);
    if (bytes.length === 0) return undefined;
    // A writer that does not append leaves a hole of zeros after a truncation.
    if (bytes[0] === 0) {
      const hole = bytes.findIndex((byte) => byte !== 0);
      return { content: Buffer.alloc(0), end: offset + (hole < 0 ? bytes.length : hole) };
    }
    const whole = bytes.lastIndexOf(NEWLINE) + 1;
    if (whole > 0) return { content: bytes.subarray(0, whole), end: offset + whole };

    let end = offset;
    let rest = bytes;
    for (; rest.length > 0 && !rest.includes(NEWLINE); rest = file.read(end, MAX_CHUNK_BYTES))
      end += rest.length;
    if (rest.length === 0 && !isRotatedAway) return undefined;
    // A line that was ended since the first read is taken next time.
    if (rest.length > 0 && end - offset + rest.indexOf(NEWLINE) < MAX_CHUNK_BYTES) return undefined;
    const fault =
      rest.length > 0 ? `is longer than ${MAX_CHUNK_BYTES} bytes` : 'was unfinished at a rotation';
    this.warn(`line ${lines + 1}: skipped, since it ${fault}`);
    return { content: Buffer.of(NEWLINE), end: end + rest.indexOf(NEWLINE) + 1 };
  }

  private start(path: string): Chunk | undefined {
    const file = LogFile.open(path);
    if (!file) return undefined;
    this.use(file);
    return this.advance(file, Buffer.alloc(0), 0, file.cursorAt(0, 0));
  }

  private advance(file: LogFile, content: Buffer, linesBefore: number, to: Cursor): Chunk {
    this.cursor = to;
    return { content, linesBefore, modifiedAt: Math.floor(file.modifiedMs / 1000), to };
  }

  private use(file: LogFile | undefined): void {
    this.file?.close();
    this.file = file;
  }
}
