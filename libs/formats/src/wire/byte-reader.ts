import dnsPacket from 'dns-packet';
import { escapeBytes } from './text.js';

interface NameDecoder {
  (message: Buffer, offset: number, options: { mail: boolean }): string;
  /** How many bytes the last name took up. */
  readonly bytes: number;
}

// The package exports this, though its typings leave it out.
const decodeName = (dnsPacket as unknown as { name: { decode: NameDecoder } }).name.decode;

/** Part of a binary message is not what its place requires. */
export class BadWire extends Error {
  override readonly name = 'BadWire';
}

/** Reads through a stretch of a DNS or MRT message, and never past its end. */
export class Cursor {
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

  /** So many bytes, or all that are left. */
  bytes(size = this.end - this.at): Buffer {
    return this.message.subarray(this.advance(size), this.at);
  }

  /** Bytes after a one-byte count of them. */
  counted(): Buffer {
    return this.bytes(this.number(1));
  }

  /** The next bytes as a stretch of their own, whose names may still point into the whole message. */
  part(size: number): Cursor {
    return new Cursor(this.message, this.advance(size), this.at);
  }

  /** Odd bytes, and dots within a label, are escaped so that the name cannot pass for another. */
  name(): string {
    let name: string;
    try {
      name = decodeName(this.message, this.at, { mail: true });
    } catch {
      throw new BadWire('a name is cut short or badly encoded');
    }
    this.advance(decodeName.bytes);
    return name.replace(/[^!-~]+/g, (odd) => escapeBytes(Buffer.from(odd))).toLowerCase();
  }

  /** Reads items until the stretch is used up. */
  each<T>(read: () => T): T[] {
    const items: T[] = [];
    while (!this.done) items.push(read());
    return items;
  }

  private advance(size: number): number {
    if (this.at + size > this.end) throw new BadWire('it ends too soon');
    this.at += size;
    return this.at - size;
  }
}
