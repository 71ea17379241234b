import { RecordSplitter } from '../input/frames.js';

export interface Packet {
  readonly linkType: number;
  /** Unix seconds, where the capture has them. */
  readonly time: number | undefined;
  readonly data: Buffer;
}

/** Splits a capture file into packets. Throws `Truncated` if the next packet cannot be found. */
export interface CaptureFile {
  write(chunk: Buffer): Iterable<Packet>;
  end(): void;
}

const MAX_RECORD_BYTES = 16 * 1024 * 1024;

const FILE_HEADER = 24;
const PACKET_HEADER = 16;
/** The magic numbers of files with times in microseconds and in nanoseconds. */
const MAGIC = new Set([0xa1b2c3d4, 0xa1b23c4d]);

const BLOCK = { SECTION: 0x0a0d0d0a, INTERFACE: 1, OLD_PACKET: 2, SIMPLE_PACKET: 3, PACKET: 6 } as const;
const OPTION = { RESOLUTION: 9, OFFSET: 14 } as const;
const BYTE_ORDER = 0x1a2b3c4d;
const SMALLEST_BLOCK = 12;
const MAX_INTERFACES = 65_536;

interface Interface {
  readonly linkType: number;
  ticksPerSecond: bigint;
  secondsAhead: bigint;
}

export function isPcap(head: Buffer): boolean {
  return head.length >= 4 && (MAGIC.has(head.readUInt32LE(0)) || MAGIC.has(head.readUInt32BE(0)));
}

/** The classic capture file of libpcap, in either byte order. */
export class PcapFile implements CaptureFile {
  private little = true;
  private linkType: number | undefined;
  private readonly splitter = new RecordSplitter('record', MAX_RECORD_BYTES, (head) => {
    if (this.linkType === undefined) return FILE_HEADER;
    return head.length < PACKET_HEADER ? undefined : PACKET_HEADER + viewOf(head).getUint32(8, this.little);
  });

  *write(chunk: Buffer): Generator<Packet> {
    for (const record of this.splitter.write(chunk)) {
      const view = viewOf(record);
      if (this.linkType === undefined) {
        this.little = MAGIC.has(record.readUInt32LE(0));
        // The upper bits describe the frame check sequence.
        this.linkType = view.getUint32(20, this.little) & 0xffff;
      } else {
        const time = view.getUint32(0, this.little);
        yield { linkType: this.linkType, time, data: record.subarray(PACKET_HEADER) };
      }
    }
  }

  end(): void {
    this.splitter.end();
  }
}

export function isPcapng(head: Buffer): boolean {
  if (head.length < SMALLEST_BLOCK || head.readUInt32BE(0) !== BLOCK.SECTION) return false;
  return head.readUInt32LE(8) === BYTE_ORDER || head.readUInt32BE(8) === BYTE_ORDER;
}

/** A pcapng file. Each section has its own byte order and interfaces. */
export class PcapngFile implements CaptureFile {
  private little = true;
  private interfaces: Interface[] = [];
  private readonly splitter: RecordSplitter = new RecordSplitter('block', MAX_RECORD_BYTES, (head) => {
    if (head.length < SMALLEST_BLOCK) return undefined;
    if (isPcapng(head)) this.little = head.readUInt32LE(8) === BYTE_ORDER;
    const size = viewOf(head).getUint32(4, this.little);
    if (size < SMALLEST_BLOCK) throw this.splitter.damage(`claims to have ${size} bytes`);
    return size;
  });

  *write(chunk: Buffer): Generator<Packet> {
    for (const block of this.splitter.write(chunk)) {
      const view = viewOf(block);
      if (view.getUint32(block.length - 4, this.little) !== block.length) {
        throw this.splitter.damage('states two different sizes');
      }
      const type = view.getUint32(0, this.little);
      const body = block.subarray(8, -4);
      if (type === BLOCK.SECTION) this.interfaces = [];
      else if (type === BLOCK.INTERFACE) this.addInterface(body);
      else if (type === BLOCK.PACKET || type === BLOCK.OLD_PACKET) yield this.packet(type, body);
      else if (type === BLOCK.SIMPLE_PACKET) {
        yield { linkType: this.interfaceAt(0).linkType, time: undefined, data: body.subarray(4) };
      }
    }
  }

  end(): void {
    this.splitter.end();
  }

  private addInterface(body: Buffer): void {
    if (body.length < 8) throw this.splitter.damage('is too short for an interface');
    const view = viewOf(body);
    const added = { linkType: view.getUint16(0, this.little), ticksPerSecond: 1_000_000n, secondsAhead: 0n };
    for (let at = 8; at + 4 <= body.length;) {
      const code = view.getUint16(at, this.little);
      const size = view.getUint16(at + 2, this.little);
      if (at + 4 + size > body.length) throw this.splitter.damage('has an option that overruns it');
      if (code === OPTION.RESOLUTION && size === 1) {
        const resolution = view.getUint8(at + 4);
        added.ticksPerSecond = (resolution & 0x80 ? 2n : 10n) ** BigInt(resolution & 0x7f);
      }
      if (code === OPTION.OFFSET && size === 8) added.secondsAhead = view.getBigInt64(at + 4, this.little);
      at += 4 + Math.ceil(size / 4) * 4;
    }
    if (this.interfaces.push(added) > MAX_INTERFACES) throw this.splitter.damage('is one interface too many');
  }

  private packet(type: number, body: Buffer): Packet {
    if (body.length < 20) throw this.splitter.damage('is too short for a packet');
    const view = viewOf(body);
    const word = (at: number): number => view.getUint32(at, this.little);
    const source = this.interfaceAt(type === BLOCK.PACKET ? word(0) : view.getUint16(0, this.little));
    const ticks = (BigInt(word(4)) << 32n) | BigInt(word(8));
    const time = Number(ticks / source.ticksPerSecond + source.secondsAhead);
    return { linkType: source.linkType, time, data: body.subarray(20, 20 + word(12)) };
  }

  private interfaceAt(index: number): Interface {
    const found = this.interfaces[index];
    if (!found) throw this.splitter.damage('is from an interface that the file does not describe');
    return found;
  }
}

function viewOf(bytes: Buffer): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}
