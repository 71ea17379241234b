import { Malformed } from '#net';
import type { Certificate } from './certificate.js';
import { MAX_CERTIFICATE_BYTES, parseCertificate, parseUnsigned } from './x509.js';

const X509_ENTRY = 0;
const PRECERT_ENTRY = 1;
const HEADER_BYTES = 10;
const ISSUER_KEY_HASH_BYTES = 32;

/** Reads the TimestampedEntry (RFC 6962, 3.4) that the bytes start with. */
export function parseLogEntry(entry: Buffer): Certificate {
  const start = certificateAt(entry);
  const end = endOfField(entry, start, 3);
  if (endOfField(entry, end, 2) > entry.length) {
    throw new Malformed(entry.toString('base64', 0, 30), 'starts a log entry that is cut short');
  }
  const parse = isPrecertificate(entry) ? parseUnsigned : parseCertificate;
  const seenAt = Number(entry.readBigUInt64BE(0) / 1000n);
  return { ...parse(entry.subarray(start + 3, end)), seenAt };
}

/**
 * The length of the static CT TileLeaf that the bytes start with. If the leaf is cut short, this exceeds
 * `bytes.length`.
 */
export function tileLeafLength(bytes: Buffer): number {
  const extensions = endOfField(bytes, certificateAt(bytes), 3);
  const rest = endOfField(bytes, extensions, 2);
  const fingerprints = isPrecertificate(bytes) ? endOfField(bytes, rest, 3) : rest;
  return endOfField(bytes, fingerprints, 2);
}

/** Where the certificate's length stands in an entry. */
function certificateAt(entry: Buffer): number {
  if (entry.length < HEADER_BYTES) return Infinity;
  const type = entry.readUInt16BE(8);
  if (type === X509_ENTRY) return HEADER_BYTES;
  if (type === PRECERT_ENTRY) return HEADER_BYTES + ISSUER_KEY_HASH_BYTES;
  throw new Malformed(String(type), 'is not a known type of log entry');
}

function isPrecertificate(entry: Buffer): boolean {
  return entry[9] === PRECERT_ENTRY;
}

/** Where a field ends that starts with its length, in `width` bytes. */
function endOfField(bytes: Buffer, at: number, width: number): number {
  if (at + width > bytes.length) return Infinity;
  const length = bytes.readUIntBE(at, width);
  if (length > MAX_CERTIFICATE_BYTES) throw new Malformed(String(length), 'is too long for a certificate');
  return at + width + length;
}
