import { Malformed } from '#net';
import { type JsonObject, requiredText } from '../../input/json.js';
import { jsonMatches, readJson } from '../../input/json-records.js';
import type { Format } from '../format.js';
import { addCertificate, type Certificate } from './certificate.js';
import { parseLogEntry } from './log-entry.js';

const LIST_KEYS = ['entries'];

/** A CT log's answers to get-entries (RFC 6962, 4.6), or the entries alone. */
export const ctEntries: Format<'dns'> = {
  name: 'ct-entries',
  kinds: ['dns'],
  recognises: (sample) => jsonMatches(sample, (entry) => 'leaf_input' in entry, LIST_KEYS),
  read: (input, sink) => readJson(input, (entry) => addCertificate(sink, parseCtEntry(entry)), LIST_KEYS),
};

/** The leaf has all that is kept, so `extra_data` is not read. */
export function parseCtEntry(entry: JsonObject): Certificate {
  const text = requiredText(entry, 'leaf_input');
  const leaf = Buffer.from(text, 'base64');
  if (leaf[0] !== 0 || leaf[1] !== 0) throw new Malformed(text, 'is not a leaf of a known version and type');
  return parseLogEntry(leaf.subarray(2));
}
