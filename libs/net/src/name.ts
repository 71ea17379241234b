import { domainToASCII } from 'node:url';
import { Malformed, quote } from './malformed.js';

/** A name in canonical form: lower case, A-labels, no trailing dot. `*.` may lead it. */
export type DomainName = string & { readonly brand: 'DomainName' };

export const ROOT = '.' as DomainName;

const MAX_NAME_LENGTH = 253;
const MAX_LABEL_LENGTH = 63;
// This accepts more than host names on purpose: `_sip`, `-1` and `185-` are all labels that resolve.
const CANONICAL = /^(?:\*\.)?(?:[a-z0-9_-]{1,63}\.)*(?!\d+$)[a-z0-9_-]{1,63}$/;
// RFC 2317 delegates part of a /24 with labels such as `0/25`.
const CLASSLESS_REVERSE = /^(?:[a-z0-9/_-]{1,63}\.)+in-addr\.arpa$/;
const FORBIDDEN_ASCII = /[^a-z0-9_.*\u0080-\uffff-]/i;
const NON_ASCII = /[\u0080-\uffff]/;

/** Normalises case, the trailing dot and U-labels. Anything else that is wrong is refused, never repaired. */
export function parseName(text: string): DomainName {
  if (isCanonical(text)) return text as DomainName;
  const folded = NON_ASCII.test(text) ? toALabels(text) : text.toLowerCase();
  const name = folded.endsWith('.') ? folded.slice(0, -1) : folded;
  if (isCanonical(name)) return name as DomainName;
  throw notAName(text, diagnose(name));
}

/** Reads a name in a DNS record, where the root is valid too. */
export function parseNameOrRoot(text: string): DomainName {
  return text === ROOT ? ROOT : parseName(text);
}

/** Reads a name as `parseName` does, but refuses a wildcard. */
export function parseDomain(text: string): DomainName {
  const name = parseName(text);
  if (isWildcard(name)) throw new Malformed(text, 'is a wildcard, not a domain');
  return name;
}

export function isWildcard(name: DomainName): boolean {
  return name.startsWith('*.');
}

function isCanonical(name: string): boolean {
  return name.length <= MAX_NAME_LENGTH && (CANONICAL.test(name) || CLASSLESS_REVERSE.test(name));
}

function toALabels(text: string): string {
  // domainToASCII parses a URL's host: it would cut at a slash and decode percent signs.
  const forbidden = FORBIDDEN_ASCII.exec(text);
  if (forbidden) throw notAName(text, `it contains ${quote(forbidden[0])}`);
  const ascii = domainToASCII(text);
  if (ascii === '') throw notAName(text, 'it is not a valid international name');
  return ascii;
}

function diagnose(name: string): string {
  if (name === '') return 'it is empty';
  const forbidden = FORBIDDEN_ASCII.exec(name);
  if (forbidden) return `it contains ${quote(forbidden[0])}`;
  if (name.length > MAX_NAME_LENGTH) return `it is longer than ${MAX_NAME_LENGTH} characters`;
  const labels = name.split('.');
  if (labels.includes('')) return 'it has an empty label';
  if (labels.some((label) => label.length > MAX_LABEL_LENGTH)) {
    return `it has a label longer than ${MAX_LABEL_LENGTH} characters`;
  }
  if (/^\d+$/.test(labels.at(-1) ?? '')) return 'its last label is a number';
  return '"*" may only be a whole first label';
}

function notAName(text: string, reason: string): Malformed {
  return new Malformed(text, `is not a domain name: ${reason}`);
}
