import { Malformed, parseTime } from '#net';
import { requireDecoded } from '../../input/encoding.js';
import { type JsonObject, optionalScalar } from '../../input/json.js';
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

/** Defaults for a source that gives little more than a certificate's names. */
export const NO_DETAILS = { commonNames: [], issuer: '', notBefore: 0, notAfter: 0, organisation: '' };

const FAR_FROM_NOW = /^(?:19[0-6]|2[1-9]\d|[3-9]\d\d)\d-\d\d-\d\dT\d\d:\d\d:\d\d$/;

/**
 * Adds each of a certificate's names once. A common name is added only if it is a host name, since it may be any
 * title.
 */
export function addCertificate(sink: Sink<'dns'>, { names, commonNames, ...facts }: Certificate): void {
  const all = new Set([...names, ...commonNames.filter(isHostName)].map((name) => name.toLowerCase()));
  if (all.size === 0) throw new Malformed(commonNames[0] ?? '', 'is a certificate that names no host');
  const issuer = requireDecoded(facts.issuer);
  const organisation = requireDecoded(facts.organisation).replace(/\s+/g, ' ').trim();
  for (const name of all) sink.dns.certificate({ ...facts, name, issuer, organisation });
}

/** A time in a JSON description of a certificate, in Unix seconds. */
export function certificateTime(object: JsonObject, key: string): number | undefined {
  const value = optionalScalar(object, key);
  if (typeof value !== 'string') return value;
  // A certificate's validity may lie outside the range that `parseTime` accepts, such as in the year 9999.
  return (FAR_FROM_NOW.test(value) && Date.parse(`${value}Z`) / 1000) || parseTime(value.trim());
}
