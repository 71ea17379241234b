import { commentIn, DOS_END_OF_FILE } from './lines.js';

export const MAX_RECORD_LENGTH = 8 * 1024 * 1024;
export const MAX_NESTING = 64;
const MAX_KEY_LENGTH = 200;
const SPACE = /\s/;

export interface ScannedRecord {
  /** Where it starts. */
  readonly line: number;
  /** The record's text, not yet parsed. If it has a fault, this may be only its start. */
  readonly text: string;
  readonly fault?: string;
  /** The key of the array that it is in, or empty. */
  readonly key: string;
}

/**
 * Cuts JSON into records by its brackets and quotes alone, and holds one record at a time. It steps into an array
 * at the top, and into an object's arrays that have one of the keys `listKeys`.
 */
export class JsonScanner {
  line = 1;
  private readonly found: ScannedRecord[] = [];
  /** The containers around the records, outermost first: undefined for an object, or the key of an array. */
  private readonly within: (string | undefined)[] = [];
  private record: { line: number; text: string; bare: boolean; fault?: string } | undefined;
  /** The brackets that are open in the record, or in a value that is being passed over. */
  private depth = 0;
  private mode: 'plain' | 'string' | 'escape' = 'plain';
  private key = '';
  private previous = '\n';
  private token = '';

  constructor(private readonly listKeys: readonly string[]) {}

  /** The line on which an unfinished value starts, or undefined if the text so far leaves none open. */
  get openAt(): number | undefined {
    if (this.record?.bare === false) return this.record.line;
    return this.within.length > 0 ? this.line : undefined;
  }

  /** The text so far of a record that is still open. */
  get unfinished(): string {
    return this.record?.fault === undefined ? (this.record?.text ?? '') : '';
  }

  /** The records that this text completes. */
  write(text: string): ScannedRecord[] {
    let start = 0;
    for (let at = 0; at < text.length; at++) {
      const char = text[at]!;
      const breaks = char === '\n' || char === '\r';
      if (this.mode !== 'plain' && !breaks) this.quoted(char);
      else {
        // A JSON string cannot span lines. Ending it here keeps a lost quotation mark from spoiling later records.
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

  end(): ScannedRecord[] {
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
    // A brace at the start of a line, where no value may stand, means that the previous record was never closed.
    return char === '{' && /[\r\n]/.test(this.previous) && !':[,'.includes(this.token);
  }

  /** Takes a character outside any string, and tells whether it closes a record. */
  private plain(char: string): boolean {
    if (char === ' ' || char === DOS_END_OF_FILE || SPACE.test(char)) return false;
    const inObject = this.within.length > 0 && this.within.at(-1) === undefined;
    const keyed = char === '[' && this.token === ':' && this.listKeys.includes(this.key);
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
