import { setImmediate } from 'node:timers/promises';
import Bunzip from 'seek-bzip';

// The decoder cannot wait for input, so it is given more than any block takes: 900,000 symbols of 20 bits.
const MAX_BLOCK_BYTES = 2_400_000;
const CHUNK_BYTES = 64 * 1024;

/** Unpacks bzip2 streams a block at a time. A block is yielded only if its checksum is right. */
export async function* bunzip(packed: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  const input = new Lookahead(packed[Symbol.asyncIterator]());
  const output = new Output();
  while (await input.fill()) {
    const stream = new Bunzip(input, output);
    while (stream._init_block()) {
      stream._read_bunzip();
      yield* output.take();
      await input.fill();
    }
    if (stream.reader.read(32) >>> 0 !== stream.streamCRC) throw new Error('incorrect data check');
  }
}

class Lookahead {
  private bytes = Buffer.alloc(0);
  private at = 0;

  constructor(private readonly source: AsyncIterator<Buffer>) {}

  /** Buffers enough input for a whole block, and returns whether any is left. */
  async fill(): Promise<boolean> {
    // Lets the event loop serve other requests between blocks.
    await setImmediate();
    const parts: Buffer[] = [this.bytes.subarray(this.at)];
    let length = parts[0]!.length;
    if (length >= MAX_BLOCK_BYTES) return true;
    while (length < 2 * MAX_BLOCK_BYTES) {
      const next = await this.source.next();
      if (next.done) break;
      parts.push(next.value);
      length += next.value.length;
    }
    if (parts.length > 1) [this.bytes, this.at] = [Buffer.concat(parts), 0];
    return length > 0;
  }

  readByte(): number {
    if (this.at === this.bytes.length) throw new Error('unexpected end of file');
    return this.bytes[this.at++]!;
  }

  read(into: Buffer, offset: number, length: number): number {
    for (let index = 0; index < length; index++) into[offset + index] = this.readByte();
    return length;
  }
}

class Output {
  private readonly full: Buffer[] = [];
  private chunk = Buffer.allocUnsafe(CHUNK_BYTES);
  private length = 0;

  writeByte(byte: number): void {
    this.chunk[this.length++] = byte;
    if (this.length === CHUNK_BYTES) this.startChunk();
  }

  take(): Buffer[] {
    this.startChunk();
    return this.full.splice(0);
  }

  private startChunk(): void {
    this.full.push(this.chunk.subarray(0, this.length));
    this.chunk = Buffer.allocUnsafe(CHUNK_BYTES);
    this.length = 0;
  }
}
