export interface Packet {
  readonly linkType: number;
  /** Unix seconds, where the capture has them. */
  readonly time: number | undefined;
  readonly data: Buffer;
}

/** A capture file's framing. Throws `BrokenOff` where that is lost. */
export interface Container {
  write(chunk: Buffer): Iterable<Packet>;
  end(): void;
}

export const MAX_RECORD_BYTES = 16 * 1024 * 1024;

export function viewOf(bytes: Buffer): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}
