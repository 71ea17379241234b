import { Malformed } from '#net';
import { type JsonObject, textIn } from '../../input/json.js';
import { readJson, showsJson } from '../../input/json-records.js';
import type { Format } from '../format.js';
import { type Certificate, deliver } from './certificate.js';
import { parseLogEntry } from './log-entry.js';

const UNDER = ['entries'];

/** A CT log's answers to get-entries (RFC 6962, 4.6), or the entries alone. */
export const ctEntries: Format<'dns'> = {
  name: 'ct-entries',
  gives: ['dns'],
  recognises: (sample) => showsJson(sample, (entry) => 'leaf_input' in entry, UNDER),
  read: (input, sink) => readJson(input, (entry) => deliver(sink, parseEntry(entry)), UNDER),
};

/** The leaf has all that is kept, so `extra_data` is not read. */
export function parseEntry(entry: JsonObject): Certificate {
  const text = textIn(entry, 'leaf_input');
  const leaf = Buffer.from(text, 'base64');
  if (leaf[0] !== 0 || leaf[1] !== 0) throw new Malformed(text, 'is not a leaf of a known version and type');
  return parseLogEntry(leaf.subarray(2));
}
