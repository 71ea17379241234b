import type { RawTime } from '../values/dates.js';
import { readResponse, type ResponseSink } from '../wire/response.js';

const MAX_WAITING_SEGMENTS = 64;
const DNS_HEADER = 12;

export interface Segment {
  readonly sequence: number;
  readonly data: Buffer;
  readonly times: readonly RawTime[];
}

/** Reassembles what a name server sent on one TCP connection: DNS messages, each preceded by its length. */
export class TcpStream {
  private next: number;
  private partial = Buffer.alloc(0);
  /** Segments that arrived out of order, sorted by sequence number. */
  private readonly waiting: Segment[] = [];
  /** Set from a gap until the next whole message, so that one gap is reported as one problem. */
  private lost = false;

  constructor(
    readonly start: number,
    private readonly sink: ResponseSink,
  ) {
    this.next = start;
  }

  get heldBytes(): number {
    return this.waiting.reduce((sum, { data }) => sum + data.length, this.partial.length);
  }

  add(segment: Segment): void {
    // A copy, so that the chunk of the file around it can be freed.
    this.waiting.push({ ...segment, data: Buffer.from(segment.data) });
    this.waiting.sort((a, b) => this.gapBefore(a) - this.gapBefore(b));
    this.advance(MAX_WAITING_SEGMENTS);
  }

  end(): void {
    this.advance(0);
    if (this.partial.length > 0) this.lose();
  }

  /** Negative for bytes that were sent again. Sequence numbers wrap at 32 bits. */
  private gapBefore({ sequence }: Segment): number {
    return (sequence - this.next) | 0;
  }

  private advance(mayWait: number): void {
    for (let segment = this.waiting[0]; segment; segment = this.waiting[0]) {
      if (this.gapBefore(segment) > 0) {
        if (this.waiting.length <= mayWait) return;
        this.lose();
        this.next = segment.sequence;
      }
      this.waiting.shift();
      const fresh = segment.data.subarray(-this.gapBefore(segment));
      this.next = (this.next + fresh.length) >>> 0;
      this.take(fresh, segment.times);
    }
  }

  private take(fresh: Buffer, times: readonly RawTime[]): void {
    this.partial = Buffer.concat([this.partial, fresh]);
    while (this.partial.length >= 2 + DNS_HEADER) {
      if (!startsResponse(this.partial)) return this.lose();
      const end = 2 + this.partial.readUInt16BE(0);
      if (end > this.partial.length) return;
      this.lost = false;
      readResponse(this.partial.subarray(2, end), times, this.sink);
      this.partial = end === this.partial.length ? Buffer.alloc(0) : this.partial.subarray(end);
    }
  }

  private lose(): void {
    if (!this.lost) this.sink.skip('part of a response over TCP is missing from the capture');
    this.lost = true;
    this.partial = Buffer.alloc(0);
  }
}

/** Whether the bytes look like the start of a response, which is how reading resumes after a gap. */
function startsResponse(bytes: Buffer): boolean {
  return bytes.readUInt16BE(0) >= DNS_HEADER && bytes.readUInt8(4) >= 0x80 && bytes.readUInt16BE(6) <= 1;
}
