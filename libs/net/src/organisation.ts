import { Malformed } from './malformed.js';

// Letters that Unicode normalisation does not split into a base letter and an accent.
const UNDECOMPOSED: Record<string, string> = { ø: 'o', ł: 'l', đ: 'd', ß: 'ss', æ: 'ae', œ: 'oe', ı: 'i' };
const MAX_KEY_LENGTH = 500;

/** Text without its case and accents. */
export function folded(text: string): string {
  return text
    .normalize('NFKD')
    .toLowerCase()
    .replace(/\p{M}|[øłđßæœı]/gu, (letter) => UNDECOMPOSED[letter] ?? '');
}

/**
 * An organisation's name without case, accents or punctuation, for matching whole names. The legal form
 * stays, since "Example Ltd" and "Example Inc" may be unrelated. Keys are stored, so this rule must not change.
 */
export function organisationKey(name: string): string {
  return folded(name)
    .replace(/[.'’]/g, '')
    .replace(/[^\p{L}\p{N}]+/gu, ' ')
    .trim()
    .slice(0, MAX_KEY_LENGTH)
    .toWellFormed();
}

/** The key of a name to search for. A name whose key would be empty is refused. */
export function parseOrganisationKey(name: string): string {
  const key = organisationKey(name);
  if (key === '') throw new Malformed(name, 'has no letter or digit');
  return key;
}
