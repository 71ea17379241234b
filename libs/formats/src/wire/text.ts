import { isUtf8 } from 'node:buffer';

// Matches, in bytes read as Latin-1, a whole UTF-8 sequence or else a single high byte.
const SEQUENCE = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;

/** The text of a TXT record. Bytes that are not UTF-8 become `\DDD`. */
export function textOf(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  return bytes.toString('latin1').replace(SEQUENCE, (sequence) => {
    const piece = Buffer.from(sequence, 'latin1');
    return isUtf8(piece) ? piece.toString() : escapeBytes(piece);
  });
}

/** A character string as a zone file has it. */
export function quoted(bytes: Buffer): string {
  const text = bytes.toString('latin1').replace(/["\\]/g, '\\$&');
  return `"${text.replace(/[^ -~]+/g, (odd) => escapeBytes(Buffer.from(odd, 'latin1')))}"`;
}

/** Writes each byte as `\DDD`, as a zone file does. */
export function escapeBytes(bytes: Buffer): string {
  return Array.from(bytes, (byte) => `\\${String(byte).padStart(3, '0')}`).join('');
}
