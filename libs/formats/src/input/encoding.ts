import { isUtf8 } from 'node:buffer';
import { detect } from 'chardet';
import iconv from 'iconv-lite';
import { Malformed } from '#net';

/** Turns a file's bytes into text, to the same result wherever they are cut into chunks. */
export interface Decoder {
  write(bytes: Buffer): string;
  end(): string | undefined;
}

const BYTE_ORDER_MARKS = [
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
] as const;

const UTF8_MARK = 'efbbbf';

const HIGH_RUN = /[\x80-\xff]+/g;
// Western text has an accent or two among ASCII letters; other scripts have long runs, or use other bytes.
const WESTERN_RUN = /^[\x80\x85\x8a\x8c\x8e\x91-\x97\x99\x9a\x9c\x9e\xa0-\xff]{1,2}$/;
// Bytes that are symbols in Windows-1252, but letters in Central European code pages, as in Łódź.
const SIGN = /[\xa3\xa5\xb1\xb3\xb6\xb9\xbc\xbe]/;
// A byte of an unknown code page is kept as a lone surrogate, which no real text has.
const UNDECODED_BASE = 0xdc00;
const UNDECODED = /[\udc80-\udcff]/u;
const MAX_HELD_BYTES = 4096;

const UNKNOWN_CODE_PAGE =
  'is not in a known encoding: save the file as UTF-8, or name its code page with --encoding';

/** iconv-lite lists these among its encodings, but they are not character sets. */
const NOT_FOR_TEXT = /^(?:base64|hex)$/i;
const FOREIGN_WORD = /[a-z]*[\x80-\xff][a-z\x80-\xff]*/gi;

const ESCAPE = '\x1b';
const CODE = new RegExp(`${ESCAPE}\\[[\\d;?]{0,40}[a-z]`, 'gi');
const UNFINISHED_CODE = new RegExp(`${ESCAPE}(?:\\[[\\d;?]{0,40})?$`);

/**
 * A byte-order mark overrules the encoding that was `named`. `onGuess` gets the first word that is read as
 * Windows-1252.
 */
export function decoderFor(head: Buffer, named = '', onGuess?: (word: string) => void): Decoder {
  const start = head.toString('hex', 0, 4);
  const marked = BYTE_ORDER_MARKS.find(([mark]) => start.startsWith(mark))?.[1];
  if (named && !marked && !start.startsWith(UTF8_MARK)) return namedDecoder(named);
  const wide = marked ?? unmarkedUtf16(head);
  return wide ? iconv.getDecoder(wide) : new Utf8OrWesternDecoder(onGuess);
}

function namedDecoder(encoding: string): Decoder {
  const decoder = iconv.getDecoder(encoding);
  const markUndecoded = (text = ''): string =>
    text.replaceAll('\ufffd', String.fromCharCode(UNDECODED_BASE + 0xff));
  return { write: (bytes) => markUndecoded(decoder.write(bytes)), end: () => markUndecoded(decoder.end()) };
}

/**
 * Returns the text, or throws if it has bytes of an unknown code page. Only values that are stored are checked,
 * because such bytes do no harm in a comment or an unused column.
 */
export function requireDecoded(text: string): string {
  if (text.isWellFormed() || !UNDECODED.test(text)) return text;
  throw new Malformed(text.toWellFormed(), UNKNOWN_CODE_PAGE);
}

/** Mostly ASCII text in UTF-16 has a zero in every other byte. */
function unmarkedUtf16(head: Buffer): 'utf-16le' | 'utf-16be' | undefined {
  const units = Math.min(head.length >> 1, 512);
  let little = 0;
  let big = 0;
  for (let at = 0; at < units * 2; at += 2) {
    if (head[at] !== 0 && head[at + 1] === 0) little++;
    if (head[at] === 0 && head[at + 1] !== 0) big++;
  }
  if (little > units * 0.7) return 'utf-16le';
  return big > units * 0.7 ? 'utf-16be' : undefined;
}

/**
 * Decodes UTF-8, and falls back to Windows-1252. It decides for each run of non-ASCII bytes, as the first may come
 * very late.
 */
class Utf8OrWesternDecoder implements Decoder {
  private held: Buffer = Buffer.alloc(0);
  private started = false;

  constructor(private onGuess: ((word: string) => void) | undefined) {}

  write(chunk: Buffer): string {
    const bytes = this.held.length > 0 ? Buffer.concat([this.held, chunk]) : chunk;
    let cut = bytes.findLastIndex((byte) => byte < 0x80) + 1;
    if (bytes.length - cut > MAX_HELD_BYTES) {
      cut = Math.max(
        bytes.findLastIndex((byte) => byte >= 0xc0),
        bytes.length - 4,
      );
    }
    this.held = bytes.subarray(cut);
    return this.decode(bytes.subarray(0, cut));
  }

  end(): string {
    return this.decode(this.held);
  }

  private decode(bytes: Buffer): string {
    const text = isUtf8(bytes)
      ? bytes.toString()
      : bytes.toString('latin1').replace(HIGH_RUN, this.decodeRun);
    const marked = !this.started && text.startsWith('\ufeff');
    this.started ||= text !== '';
    return marked ? text.slice(1) : text;
  }

  private readonly decodeRun = (run: string, at: number, text: string): string => {
    const bytes = Buffer.from(run, 'latin1');
    if (isUtf8(bytes)) return bytes.toString();
    const signInWord = SIGN.test(run) && /[a-z]/i.test(text.charAt(at + run.length));
    if (!WESTERN_RUN.test(run) || signInWord)
      return Array.from(bytes, (byte) => String.fromCharCode(UNDECODED_BASE + byte)).join('');
    this.onGuess?.(iconv.decode(Buffer.from(wordAround(text, at), 'latin1'), 'windows-1252'));
    this.onGuess = undefined;
    return iconv.decode(bytes, 'windows-1252');
  };
}

function wordAround(text: string, at: number): string {
  return (
    /[a-z]*$/i.exec(text.slice(Math.max(at - 30, 0), at))![0] +
    /^[a-z\x80-\xff]*/i.exec(text.slice(at, at + 30))![0]
  );
}

export function parseEncoding(name: string): string {
  if (/^[\w-]{1,40}$/.test(name) && !NOT_FOR_TEXT.test(name.replace(/[-_]/g, ''))) {
    if (iconv.encodingExists(name)) return name;
  }
  throw new Malformed(name, 'is not an encoding, such as utf-8, windows-1250, koi8-r or shift_jis');
}

/**
 * Adds the likeliest code page to the problems that ask for `--encoding`. The guess rests on a few words, which is
 * too little to decode by.
 */
export function suggestCodePage(problems: readonly { reason: string }[], head: Buffer): void {
  const undecoded = problems.filter(({ reason }) => reason.includes(UNKNOWN_CODE_PAGE));
  // Only the words with non-ASCII bytes are used, since the addresses and host names around them would pass for
  // English.
  const words = undecoded.length > 0 && head.toString('latin1').match(FOREIGN_WORD);
  const guess = words && detect(Buffer.from(words.join(' '), 'latin1'));
  if (!guess || !iconv.encodingExists(guess)) return;
  for (const problem of undecoded) {
    problem.reason = problem.reason.replace(UNKNOWN_CODE_PAGE, `$& (it may be ${guess})`);
  }
}

/** Drops terminal colour and cursor codes, including one that is split between two chunks. */
export function withoutColours(decoder: Decoder): Decoder {
  let held = '';
  return {
    write(bytes) {
      const text = held + decoder.write(bytes);
      if (!text.includes(ESCAPE)) return text;
      held = UNFINISHED_CODE.exec(text)?.[0] ?? '';
      return text.slice(0, text.length - held.length).replace(CODE, '');
    },
    end: () => (held + (decoder.end() ?? '')).replace(CODE, ''),
  };
}
