// The package has no types, and only these steps of its decoder let a caller pause between blocks. Its version is pinned.
declare module 'seek-bzip' {
  export default class Bunzip {
    constructor(
      input: { readByte(): number; read(into: Buffer, offset: number, length: number): number },
      output: { writeByte(byte: number): void },
    );
    readonly reader: { read(bits: number): number };
    readonly streamCRC: number;
    /** Reads the next block, or returns false at the end of the stream. */
    _init_block(): boolean;
    /** Writes that block out, and checks its CRC. */
    _read_bunzip(): void;
  }
}
