import { Splitter } from '../input/splitter.js';
import { type Container, MAX_RECORD_BYTES, type Packet, viewOf } from './container.js';

const FILE_HEADER = 24;
const PACKET_HEADER = 16;
/** For times in microseconds and in nanoseconds. */
const MAGIC = new Set([0xa1b2c3d4, 0xa1b23c4d]);

export function isPcap(head: Buffer): boolean {
  return head.length >= 4 && (MAGIC.has(head.readUInt32LE(0)) || MAGIC.has(head.readUInt32BE(0)));
}

/** The classic capture file of libpcap, in either byte order. */
export class PcapFile implements Container {
  private little = true;
  private linkType: number | undefined;
  private readonly splitter = new Splitter('record', MAX_RECORD_BYTES, (head) => {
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
