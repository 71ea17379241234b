import { Malformed, parseTime } from '#net';
import { legible } from '../../input/encoding.js';
import { type JsonObject, scalarIn } from '../../input/json.js';
import type { Sink } from '../../records/kinds.js';
import { isHostName } from '../dns/host-columns.js';

/** What is kept of a certificate, whatever it was read from. Times are Unix seconds; unknown is 0 or empty. */
export interface Certificate {
  /** Its alternative names as it has them, mailboxes included. */
  readonly names: readonly string[];
  readonly commonNames: readonly string[];
  /** When a log took it in. */
  readonly seenAt?: number;
  readonly issuer: string;
  readonly notBefore: number;
  readonly notAfter: number;
  readonly organisation: string;
}

/** For sources that give little but names. */
export const UNKNOWN = { commonNames: [], issuer: '', notBefore: 0, notAfter: 0, organisation: '' };

const FAR_FROM_NOW = /^(?:19[0-6]|2[1-9]\d|[3-9]\d\d)\d-\d\d-\d\dT\d\d:\d\d:\d\d$/;

/** Hands over each name once. A common name counts only if it is a host's, as it may be any title. */
export function deliver(sink: Sink<'dns'>, { names, commonNames, ...facts }: Certificate): void {
  const all = new Set([...names, ...commonNames.filter(isHostName)].map((name) => name.toLowerCase()));
  if (all.size === 0) throw new Malformed(commonNames[0] ?? '', 'is a certificate that names no host');
  const issuer = legible(facts.issuer);
  const organisation = legible(facts.organisation).replace(/\s+/g, ' ').trim();
  for (const name of all) sink.dns.certificate({ ...facts, name, issuer, organisation });
}

export function secondsIn(object: JsonObject, key: string): number | undefined {
  const value = scalarIn(object, key);
  if (typeof value !== 'string') return value;
  // A certificate may be valid at times when nothing can have been seen, such as in 9999.
  return (FAR_FROM_NOW.test(value) && Date.parse(`${value}Z`) / 1000) || parseTime(value.trim());
}
