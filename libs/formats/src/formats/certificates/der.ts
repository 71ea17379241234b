import { Malformed } from '#net';
import { readFrames } from '../../input/frames.js';
import type { Format } from '../format.js';
import { addCertificate } from './certificate.js';
import { MAX_CERTIFICATE_BYTES, parseCertificate } from './x509.js';

// A sequence in a sequence, and then a version or, in version 1, a serial number.
const CERTIFICATE_START = /^(?:30(?:81..|82.{4}|83.{6})){2}(?:a00302010|02)/;

/** Binary X.509 certificates: one, or several joined. */
export const der: Format<'dns'> = {
  name: 'der',
  kinds: ['dns'],
  recognises: (sample) => CERTIFICATE_START.test(sample.bytes.toString('hex', 0, 16)),
  read: (input, sink) =>
    readFrames(input, sequenceLength, (bytes) => addCertificate(sink, parseCertificate(bytes))),
};

function sequenceLength(bytes: Buffer): number {
  if (bytes.length < 5) return Infinity;
  const width = bytes[1]! - 0x80;
  const length = bytes[0] === 0x30 && width >= 1 && width <= 3 ? bytes.readUIntBE(2, width) : Infinity;
  if (length <= MAX_CERTIFICATE_BYTES) return 2 + width + length;
  throw new Malformed(bytes.toString('hex', 0, 5), 'does not start a certificate');
}
