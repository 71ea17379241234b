// Parsers and tests for the small values in this service's requests and tables: guids, dates, names and labels.
import { hash } from 'node:crypto';
import { canonicalAddress, formatDate, Malformed, parseDomain, parsePrefix, parseTime } from '#net';

export const USER_PROVIDED = 'User Provided';

const GUID = /^[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;
const NUMERIC = /:|^[\d./]+$/;

export function isGuid(text: string): boolean {
  return GUID.test(text);
}

export function parseGuid(text: string): string {
  if (isGuid(text)) return text.toLowerCase();
  throw new Malformed(text, 'is not a UUID');
}

/** Derives a version 8 UUID from a hash, so that the same identity always gets the same guid. */
export function guidOf(...identity: string[]): string {
  const hex = hash('sha256', identity.join('\n'));
  return `${hex.slice(0, 8)}-${hex.slice(8, 12)}-8${hex.slice(13, 16)}-8${hex.slice(17, 20)}-${hex.slice(20, 32)}`;
}

/** Reads YYYY-MM-DD. Empty text stays empty. */
export function parseDate(text: string): string {
  if (text === '') return text;
  if (!/^\d{4}-\d\d-\d\d$/.test(text)) throw new Malformed(text, 'is not a date such as 2024-03-01');
  return formatDate(parseTime(text));
}

/** An attribution is no longer active on its end date. */
export function isActive({ endDate }: { readonly endDate: string }, today: string): boolean {
  return endDate === '' || endDate > today;
}

export function parseInfrastructure(text: string): string {
  return NUMERIC.test(text) ? parsePrefix(text).text : parseDomain(text);
}

export function parseAsset(text: string): string {
  return NUMERIC.test(text) ? canonicalAddress(text) : parseDomain(text);
}

/** Reads a name or a tag, which must be one line of text. */
export function parseLabel(text: string): string {
  if (/^\P{Cc}{1,200}$/u.test(text.trim())) return text.trim();
  throw new Malformed(text, 'is not one line of 1 to 200 characters');
}

/** Makes text safe for PostgreSQL, which refuses NUL characters and unpaired surrogates. */
export function storable(text: string): string {
  return text.replaceAll('\0', '\\0').toWellFormed();
}

/** The domains that a name is strictly below, nearest first. */
export function domainsAbove(name: string): string[] {
  return [...name.matchAll(/\./g)].map((dot) => name.slice(dot.index + 1));
}
