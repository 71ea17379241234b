import type { Decoder } from './encoding.js';

const ESCAPE = '\x1b';
const CODE = new RegExp(`${ESCAPE}\\[[\\d;?]{0,40}[a-z]`, 'gi');
const UNFINISHED_CODE = new RegExp(`${ESCAPE}(?:\\[[\\d;?]{0,40})?$`);

/** Drops terminal colour and cursor codes, wherever the chunks cut them. */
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
