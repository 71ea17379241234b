import { CLASS_IN, Malformed, recordClasses } from '#net';
import { wholeNumberIn } from './number-spellings.js';

const MAX_TTL = 0xffffffff;

export function countOf(raw: string | number): number {
  const count = typeof raw === 'number' ? raw : wholeNumberIn(raw);
  if (Number.isSafeInteger(count) && count >= 0) return Math.max(count, 1);
  throw new Malformed(String(raw), 'is not a count');
}

export function ttlOf(ttl: number | undefined): number | undefined {
  if (ttl === undefined || (Number.isInteger(ttl) && ttl >= 0 && ttl <= MAX_TTL)) return ttl;
  throw new Malformed(String(ttl), 'is not a TTL');
}

export function classOf(text: string): string {
  const code = recordClasses.parse(text.trim());
  return code === CLASS_IN ? '' : recordClasses.mnemonic(code);
}

/** A certificate may be valid from before 1970 or until 9999, and its names are no worse for that. */
export function validityOf(seconds: number): number {
  return seconds > 0 && Number.isFinite(seconds) ? Math.floor(seconds) : 0;
}
