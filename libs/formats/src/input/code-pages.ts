import { detect } from 'chardet';
import iconv from 'iconv-lite';
import { Malformed } from '#net';

export const UNKNOWN_CODE_PAGE =
  'is not in a known encoding: save the file as UTF-8, or name its code page with --encoding';

/** Node's ways of writing bytes, which iconv-lite lists among its encodings. */
const NOT_FOR_TEXT = /^(?:base64|hex)$/i;
const FOREIGN_WORD = /[a-z]*[\x80-\xff][a-z\x80-\xff]*/gi;

export function parseEncoding(name: string): string {
  if (/^[\w-]{1,40}$/.test(name) && !NOT_FOR_TEXT.test(name.replace(/[-_]/g, ''))) {
    if (iconv.encodingExists(name)) return name;
  }
  throw new Malformed(name, 'is not an encoding, such as utf-8, windows-1250, koi8-r or shift_jis');
}

/** Names the likeliest code page in the problems that ask for one. A few names are too little to act on it. */
export function suggestCodePage(problems: readonly { reason: string }[], head: Buffer): void {
  const asking = problems.filter(({ reason }) => reason.includes(UNKNOWN_CODE_PAGE));
  // The addresses and host names around these words would pass for English.
  const words = asking.length > 0 && head.toString('latin1').match(FOREIGN_WORD);
  const guess = words && detect(Buffer.from(words.join(' '), 'latin1'));
  if (!guess || !iconv.encodingExists(guess)) return;
  for (const problem of asking) {
    problem.reason = problem.reason.replace(UNKNOWN_CODE_PAGE, `$& (it may be ${guess})`);
  }
}
