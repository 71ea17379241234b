import { LRUCache } from 'lru-cache';
import { readResponse, type ResponseSink } from '../wire/response.js';
import type { Packet } from './capture-file.js';
import { FragmentReassembler } from './fragments.js';
import { datagramIn, isFromServer, LINKS, TCP, UDP } from './ip.js';
import { TcpStream } from './tcp-stream.js';

/** The size that the cache charges for an empty stream, which also limits the number of streams. */
const STREAM_BYTES = 2048;
const MAX_HELD_BYTES = 32 * 1024 * 1024;
const UDP_HEADER = 8;
const TCP_HEADER = 20;
const SYN = 0x02;

/** Finds the DNS responses among a capture's packets. */
export class DnsTraffic {
  private readonly fragments: FragmentReassembler;
  // A closed stream stays until it is evicted, so that a late retransmission is not counted twice.
  private readonly streams = new LRUCache<string, { stream: TcpStream }>({
    maxSize: MAX_HELD_BYTES,
    sizeCalculation: ({ stream }) => stream.heldBytes + STREAM_BYTES,
    dispose: ({ stream }, _, reason) => {
      if (reason === 'evict') stream.end();
    },
  });

  constructor(private readonly sink: ResponseSink) {
    this.fragments = new FragmentReassembler((reason) => sink.skip(reason));
  }

  add({ linkType, time, data }: Packet): void {
    const link = LINKS.get(linkType);
    if (!link) return this.sink.skip(`link type ${linkType} is not supported`);
    const packet = link(data);
    const datagram = packet && datagramIn(packet);
    if (!datagram || (datagram.protocol !== UDP && datagram.protocol !== TCP)) return;
    const { fragment, addresses, protocol } = datagram;
    const payload = fragment ? this.fragments.add(datagram, fragment, time ?? 0) : datagram.payload;
    if (!payload || !isFromServer(payload)) return;
    const times = time === undefined ? [] : [time];
    if (protocol === UDP) readResponse(payload.subarray(UDP_HEADER), times, this.sink);
    else if (payload.length >= TCP_HEADER) this.addSegment(addresses, payload, times);
  }

  end(): void {
    this.fragments.end();
    for (const { stream } of this.streams.rvalues() as Iterable<{ stream: TcpStream }>) stream.end();
  }

  private addSegment(addresses: Buffer, segment: Buffer, times: number[]): void {
    const opens = (segment.readUInt8(13) & SYN) > 0;
    const data = segment.subarray((segment.readUInt8(12) >> 4) * 4);
    if (!opens && data.length === 0) return;
    const sequence = (segment.readUInt32BE(4) + Number(opens)) >>> 0;
    const key = `${addresses.toString('hex')} ${segment.readUInt16BE(2)}`;
    let stream = this.streams.get(key)?.stream;
    if (!stream || (opens && stream.start !== sequence)) {
      stream?.end();
      stream = new TcpStream(sequence, this.sink);
    }
    stream.add({ sequence, data, times });
    // The cache recalculates an entry's size only when it is a new object.
    this.streams.set(key, { stream });
  }
}
