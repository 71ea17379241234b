import { X509Certificate } from 'node:crypto';
import { Malformed } from '#net';
import type { Certificate } from './certificate.js';
import { attributesInLines, formatDistinguishedName, valuesOf } from './distinguished-name.js';

/** No real certificate comes near this size. A longer length means damage, so those bytes are not waited for. */
export const MAX_CERTIFICATE_BYTES = 1024 * 1024;

// node:crypto writes a value as a JSON string if it has a comma, a quote or an odd byte.
const ALTERNATIVE_NAME = /(?:^|, )(?:DNS|email):("(?:[^"\\]|\\.)*"|[^,]*)/g;
// The algorithm ecdsa-with-SHA256, and a signature of no bits.
const BLANK_SIGNATURE = Buffer.from('300a06082a8648ce3d040302030100', 'hex');

/** Reads a DER certificate. Its signature is not checked. */
export function parseCertificate(der: Buffer): Certificate {
  const certificate = decode(der);
  const subject = attributesInLines(certificate.subject);
  return {
    names: Array.from((certificate.subjectAltName ?? '').matchAll(ALTERNATIVE_NAME), ([, name = '']) =>
      name.startsWith('"') ? (JSON.parse(name) as string) : name,
    ),
    commonNames: valuesOf(subject, 'CN'),
    issuer: formatDistinguishedName(attributesInLines(certificate.issuer)),
    notBefore: Date.parse(certificate.validFrom) / 1000 || 0,
    notAfter: Date.parse(certificate.validTo) / 1000 || 0,
    organisation: valuesOf(subject, 'O')[0] ?? '',
  };
}

/** Reads the TBSCertificate that a log keeps of a precertificate, which node:crypto takes only when signed. */
export function parseUnsigned(tbs: Buffer): Certificate {
  const header = Buffer.of(0x30, 0x84, 0, 0, 0, 0);
  header.writeUInt32BE(tbs.length + BLANK_SIGNATURE.length, 2);
  return parseCertificate(Buffer.concat([header, tbs, BLANK_SIGNATURE]));
}

/** Each field is decoded only when it is asked for, so any of them may throw. */
function decode(
  der: Buffer,
): Pick<X509Certificate, 'subject' | 'subjectAltName' | 'issuer' | 'validFrom' | 'validTo'> {
  try {
    const { subject, subjectAltName, issuer, validFrom, validTo } = new X509Certificate(der);
    return { subject, subjectAltName, issuer, validFrom, validTo };
  } catch {
    throw new Malformed(der.toString('base64', 0, 30), 'does not start a valid X.509 certificate');
  }
}
