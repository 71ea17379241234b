import { createHash } from 'node:crypto';
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';

const MARK_BYTES = 1024;

/** A position in a log, with enough to know the file again under another name. */
export interface Cursor {
  readonly inode: string;
  readonly offset: number;
  /** The lines before the offset. */
  readonly lines: number;
  /** A digest of the file's first bytes and of those just before the offset. */
  readonly mark: string;
  /** When the file had last been written. */
  readonly modifiedMs: number;
}

/** An open log, which stays readable when it is renamed or removed. */
export class LogFile {
  readonly inode: string;

  private constructor(private readonly descriptor: number) {
    this.inode = String(fstatSync(descriptor, { bigint: true }).ino);
  }

  /** Undefined where there is none, as between the steps of a rotation. */
  static open(path: string): LogFile | undefined {
    try {
      return new LogFile(openSync(path, 'r'));
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
      throw error;
    }
  }

  get modifiedMs(): number {
    return fstatSync(this.descriptor).mtimeMs;
  }

  read(offset: number, most: number): Buffer {
    const bytes = Buffer.allocUnsafe(Math.max(Math.min(most, fstatSync(this.descriptor).size - offset), 0));
    return bytes.subarray(0, readSync(this.descriptor, bytes, 0, bytes.length, offset));
  }

  cursorAt(offset: number, lines: number): Cursor {
    const length = Math.min(offset, MARK_BYTES);
    const hash = createHash('sha256')
      .update(this.read(0, length))
      .update(this.read(offset - length, length));
    return {
      inode: this.inode,
      offset,
      lines,
      mark: hash.digest('hex').slice(0, 32),
      modifiedMs: this.modifiedMs,
    };
  }

  /** Whether this file has what was read up to the cursor. Before anything was read, only its inode can tell. */
  holds({ inode, offset, mark }: Cursor): boolean {
    return offset === 0 ? inode === this.inode : this.cursorAt(offset, 0).mark === mark;
  }

  close(): void {
    closeSync(this.descriptor);
  }
}
