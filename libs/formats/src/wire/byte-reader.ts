import dnsPacket from 'dns-packet';
import { escapeBytes } from './text.js';

interface NameDecoder {
  (message: Buffer, offset: number, options: { mail: boolean }): string;
  /** How many bytes the last name took up. */
  readonly bytes: number;
}

// The package exports this, though its typings leave it out.
const decodeName = (dnsPacket as unknown as { name: { decode: NameDecoder } }).name.decode;

/** A binary message is cut short or has an impossible value. */
export class WireError extends Error {
  override readonly name = 'WireError';
}

/** Reads a range of bytes in a DNS or MRT message, and throws rather than read past its end. */
export class ByteReader {
  constructor(
    private readonly message: Buffer,
    private at = 0,
    private readonly end = message.length,
  ) {}

  get done(): boolean {
    return this.at === this.end;
  }

  number(size: 1 | 2 | 4): number {
    return this.message.readUIntBE(this.advance(size), size);
  }

  /** The next `size` bytes, or all that are left. */
  bytes(size = this.end - this.at): Buffer {
    return this.message.subarray(this.advance(size), this.at);
  }

  /** Reads a one-byte length, and then that many bytes. */
  counted(): Buffer {
    return this.bytes(this.number(1));
  }

  /** A reader for the next `size` bytes. Compressed names in them may still point into the whole message. */
  part(size: number): ByteReader {
    return new ByteReader(this.message, this.advance(size), this.at);
  }

  /** Odd bytes, and dots within a label, are escaped so that the name cannot pass for another. */
  name(): string {
    let name: string;
    try {
      name = decodeName(this.message, this.at, { mail: true });
    } catch {
      throw new WireError('a name is cut short or badly encoded');
    }
    this.advance(decodeName.bytes);
    return name.replace(/[^!-~]+/g, (odd) => escapeBytes(Buffer.from(odd))).toLowerCase();
  }

  /** Reads items until no bytes are left. */
  each<T>(read: () => T): T[] {
    const items: T[] = [];
    while (!this.done) items.push(read());
    return items;
  }

  private advance(size: number): number {
    if (this.at + size > this.end) throw new WireError('it ends too soon');
    this.at += size;
    return this.at - size;
  }
}
