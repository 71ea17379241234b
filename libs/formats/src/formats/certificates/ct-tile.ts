import { readFrames } from '../../input/frames.js';
import type { Format } from '../format.js';
import { addCertificate } from './certificate.js';
import { parseLogEntry, tileLeafLength } from './log-entry.js';

// A time in milliseconds, an entry type, a precertificate's key hash, a length, and the start of a DER sequence.
const FIRST_LEAF = /^00000[0-3].{10}(?:0000|0001.{64})0.{5}308[1-3]/;

/** A data tile of a static CT log (c2sp.org/static-ct-api), full or partial. */
export const ctTile: Format<'dns'> = {
  name: 'ct-tile',
  kinds: ['dns'],
  recognises: (sample) => FIRST_LEAF.test(sample.bytes.toString('hex', 0, 48)),
  read: (input, sink) =>
    readFrames(input, tileLeafLength, (leaf) => addCertificate(sink, parseLogEntry(leaf))),
};
