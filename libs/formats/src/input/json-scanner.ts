import { commentIn, DOS_END_OF_FILE } from './lines.js';

export const MAX_RECORD_LENGTH = 8 * 1024 * 1024;
export const MAX_NESTING = 64;
const MAX_KEY_LENGTH = 200;
const SPACE = /\s/;

export interface Scanned {
  /** Where it starts. */
  readonly line: number;
  /** Unchecked, and only its start if it has a fault. */
  readonly text: string;
  readonly fault?: string;
  /** The key of the array that it is in, or empty. */
  readonly key: string;
}

/**
 * Cuts JSON into records by its brackets and quotes alone, and holds one record at a time. It steps into an array
 * at the top, and into an object's arrays that have one of the keys `under`.
 */
export class JsonScanner {
  line = 1;
  private readonly found: Scanned[] = [];
  /** What has been stepped into: an object (undefined), or an array with its key. */
  private readonly within: (string | undefined)[] = [];
  private record: { line: number; text: string; bare: boolean; fault?: string } | undefined;
  /** The brackets that are open in the record, or in a value that is being passed over. */
  private depth = 0;
  private mode: 'plain' | 'string' | 'escape' = 'plain';
  private key = '';
  private previous = '\n';
  private token = '';

  constructor(private readonly under: readonly string[]) {}

  /** Where the value starts that the text so far leaves open, if there is one. */
  get openAt(): number | undefined {
    if (this.record?.bare === false) return this.record.line;
    return this.within.length > 0 ? this.line : undefined;
  }

  /** The text so far of a record that is still open. */
  get unfinished(): string {
    return this.record?.fault === undefined ? (this.record?.text ?? '') : '';
  }

  /** The records that this text completes. */
  write(text: string): Scanned[] {
    let start = 0;
    for (let at = 0; at < text.length; at++) {
      const char = text[at]!;
      const breaks = char === '\n' || char === '\r';
      if (this.mode !== 'plain' && !breaks) this.quoted(char);
      else {
        // No string spans lines, so a lost quotation mark costs only its own record.
        this.mode = 'plain';
        if (this.record && this.endsBefore(char, breaks)) this.emit(text.slice(start, at));
        if (!this.record) start = at;
        if (this.plain(char)) this.emit(text.slice(start, at + 1));
        if (char === '\r' || (char === '\n' && this.previous !== '\r')) this.line++;
      }
      this.previous = char;
    }
    this.keep(text.slice(start));
    return this.found.splice(0);
  }

  end(): Scanned[] {
    if (this.record?.bare && this.within.length === 0) this.emit('');
    return this.found.splice(0);
  }

  private quoted(char: string): void {
    if (this.mode === 'escape') this.mode = 'string';
    else if (char === '\\') this.mode = 'escape';
    else if (char === '"') this.mode = 'plain';
    else if (this.depth <= 1 && this.key.length < MAX_KEY_LENGTH) this.key += char;
  }

  private endsBefore(char: string, breaks: boolean): boolean {
    if (this.record?.bare) return breaks || (this.within.length > 0 && (char === ',' || char === ']'));
    // A brace that starts a line where no value may stand starts the record after one that was left open.
    return char === '{' && /[\r\n]/.test(this.previous) && !':[,'.includes(this.token);
  }

  /** Takes a character outside any string, and tells whether it closes a record. */
  private plain(char: string): boolean {
    if (char === ' ' || char === DOS_END_OF_FILE || SPACE.test(char)) return false;
    const inObject = this.within.length > 0 && this.within.at(-1) === undefined;
    const keyed = char === '[' && this.token === ':' && this.under.includes(this.key);
    this.token = char;
    if (char === '"') [this.mode, this.key] = ['string', ''];
    if (this.record?.bare) return false;
    if (keyed && this.depth === (this.record ? 1 : 0) && this.within.length < MAX_NESTING) {
      if (this.record) this.within.push(undefined);
      this.within.push(this.key);
      [this.record, this.depth] = [undefined, 0];
      return false;
    }
    if (!this.record && !inObject && !this.begins(char)) return false;
    if (char === '{' || char === '[') this.depth++;
    if (this.record && this.depth > MAX_NESTING) this.record.fault ??= `nests deeper than ${MAX_NESTING}`;
    if (char !== '}' && char !== ']') return false;
    if (this.depth > 0) return --this.depth === 0 && this.record !== undefined;
    this.within.pop();
    return false;
  }

  /** Takes a character between records, and tells whether it opens one. */
  private begins(char: string): boolean {
    if (char === '[' && this.within.length === 0) this.within.push('');
    else if (char === ']' && this.within.length > 0) this.within.pop();
    else if (char !== ',') this.record = { line: this.line, text: '', bare: char !== '{' && char !== '[' };
    return this.record?.bare === false;
  }

  private keep(text: string): void {
    const { record } = this;
    if (!record || record.fault !== undefined) return;
    record.text += text;
    if (record.text.length > MAX_RECORD_LENGTH)
      record.fault = `is longer than ${MAX_RECORD_LENGTH} characters`;
  }

  private emit(rest: string): void {
    this.keep(rest);
    const { line, text, fault } = this.record!;
    if (commentIn(text) === undefined) this.found.push({ line, text, fault, key: this.within.at(-1) ?? '' });
    [this.record, this.depth] = [undefined, 0];
  }
}
