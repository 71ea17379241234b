import { Malformed } from '#net';
import { type JsonObject, listAt, optionalObject } from '../../input/json.js';
import { readJson, showsJson } from '../../input/json-records.js';
import type { Format } from '../format.js';
import { type Certificate, deliver, UNKNOWN } from './certificate.js';

// In 1973, long before any log. A smaller number is in seconds.
const LEAST_MILLISECONDS = 1e11;

/** A names tile of a Sunlight log: each entry's time, subject and names, with no issuer or validity. */
export const ctNames: Format<'dns'> = {
  name: 'ct-names',
  gives: ['dns'],
  follow: { header: 'none' },
  recognises: (sample) =>
    showsJson(sample, (entry) => 'Timestamp' in entry && ('DNS' in entry || 'Subject' in entry)),
  read: (input, sink) => readJson(input, (entry) => deliver(sink, parseNames(entry))),
};

function parseNames(entry: JsonObject): Certificate {
  const subject = optionalObject(entry, 'Subject') ?? {};
  if (typeof entry.Timestamp !== 'number' || entry.Timestamp < LEAST_MILLISECONDS)
    throw new Malformed('Timestamp', 'is not a number of milliseconds');
  return {
    ...UNKNOWN,
    names: listAt(entry, 'DNS'),
    commonNames: listAt(subject, 'CommonName'),
    seenAt: entry.Timestamp / 1000,
    organisation: listAt(subject, 'Organization')[0] ?? '',
  };
}
