import { stripVTControlCharacters } from 'node:util';

export const MAX_LINE_LENGTH = 1024 * 1024;

const COMMENT = /^(?:#|;|\/\/)/;
// Programs that quote every cell of a CSV quote its comments too.
const QUOTED_COMMENT = /^"(#(?:[ #][^"]*)?)"[,;\t"]*$/;
export const DOS_END_OF_FILE = '\x1a';

/**
 * Splits text into lines at LF, CRLF or CR, and drops terminal control codes. A line that is too long comes as
 * `undefined`.
 */
export class LineSplitter {
  private partial: string | undefined = '';
  private afterReturn = false;

  /** The lines that this text completes. */
  write(text: string): (string | undefined)[] {
    if (text === '') return [];
    const fresh = this.afterReturn && text.startsWith('\n') ? text.slice(1) : text;
    this.afterReturn = text.endsWith('\r');
    const pieces = fresh.split(fresh.includes('\r') ? /\r\n?|\n/ : '\n');
    const lines: (string | undefined)[] = [];
    for (const [index, piece] of pieces.entries()) {
      if (index > 0) lines.push(this.take());
      const fits = this.partial !== undefined && this.partial.length + piece.length <= MAX_LINE_LENGTH;
      this.partial = fits ? this.partial + piece : undefined;
    }
    return lines;
  }

  /** The last line, if it has no line ending. */
  end(): (string | undefined)[] {
    if (this.partial?.endsWith(DOS_END_OF_FILE)) this.partial = this.partial.slice(0, -1);
    return this.partial === '' ? [] : [this.take()];
  }

  private take(): string | undefined {
    const line = this.partial;
    this.partial = '';
    return line?.includes('\x1b') ? stripVTControlCharacters(line) : line;
  }
}

/** The text of a trimmed line that is a comment, with single plain spaces; undefined for any other line. */
export function commentIn(text: string): string | undefined {
  const line = text.startsWith('"#') ? text.replace(QUOTED_COMMENT, '$1') : text;
  return COMMENT.test(line) ? line.replace(COMMENT, '').replace(/\s+/g, ' ').trim() : undefined;
}
