import { LRUCache } from 'lru-cache';
import { type Datagram, type Fragment, isFromServer } from './ip.js';

/** The size that the cache charges for a datagram besides its pieces, which also limits the number of datagrams. */
const DATAGRAM_BYTES = 4096;
const MAX_HELD_BYTES = 16 * 1024 * 1024;
const MAX_PIECES = 128;
/** After this long an identifier may belong to another datagram. */
const MAX_SECONDS = 30;

interface Unfinished {
  readonly time: number;
  /** By their offsets. */
  readonly pieces: ReadonlyMap<number, Buffer>;
  readonly length: number | undefined;
}

/** Puts IP fragments together again, in bounded memory. */
export class FragmentReassembler {
  private readonly unfinished = new LRUCache<string, Unfinished>({
    maxSize: MAX_HELD_BYTES,
    sizeCalculation: ({ pieces }) =>
      pieces.values().reduce((sum, piece) => sum + piece.length, DATAGRAM_BYTES),
    dispose: (held, _, reason) => {
      if (reason === 'evict') this.giveUp(held);
    },
  });

  constructor(private readonly skip: (reason: string) => void) {}

  /** The whole payload, once this fragment completes it. */
  add(datagram: Datagram, { id, offset, more }: Fragment, time: number): Buffer | undefined {
    const key = `${datagram.addresses.toString('hex')} ${datagram.protocol} ${id}`;
    let held = this.unfinished.get(key);
    if (held && (Math.abs(time - held.time) > MAX_SECONDS || held.pieces.size >= MAX_PIECES)) {
      this.giveUp(held);
      held = undefined;
    }
    // A copy, so that the chunk of the file around it can be freed.
    const pieces = new Map(held?.pieces).set(offset, Buffer.from(datagram.payload));
    const length = more ? held?.length : offset + datagram.payload.length;
    const start = length === undefined ? undefined : contiguousStart(pieces);
    if (start && start.length === length) {
      this.unfinished.delete(key);
      return start;
    }
    this.unfinished.set(key, { time: held?.time ?? time, pieces, length });
    return undefined;
  }

  end(): void {
    for (const held of this.unfinished.values()) this.giveUp(held);
  }

  private giveUp({ pieces }: Unfinished): void {
    const first = pieces.get(0);
    if (first && isFromServer(first)) this.skip('an earlier response lacks some of its IP fragments');
  }
}

function contiguousStart(pieces: ReadonlyMap<number, Buffer>): Buffer {
  const parts: Buffer[] = [];
  let end = 0;
  for (const [offset, piece] of [...pieces].toSorted(([a], [b]) => a - b)) {
    if (offset > end) break;
    parts.push(piece.subarray(end - offset));
    end = Math.max(end, offset + piece.length);
  }
  return Buffer.concat(parts);
}
