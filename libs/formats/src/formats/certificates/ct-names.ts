import { Malformed } from '#net';
import { type JsonObject, optionalObject, optionalTexts } from '../../input/json.js';
import { jsonMatches, readJson } from '../../input/json-records.js';
import type { Format } from '../format.js';
import { addCertificate, type Certificate, NO_DETAILS } from './certificate.js';

// As milliseconds this is in 1973, long before any log. A smaller number must be in seconds, and is refused.
const LEAST_MILLISECONDS = 1e11;

/** A names tile of a Sunlight log: each entry's time, subject and names, with no issuer or validity. */
export const ctNames: Format<'dns'> = {
  name: 'ct-names',
  kinds: ['dns'],
  follow: { header: 'none' },
  recognises: (sample) =>
    jsonMatches(sample, (entry) => 'Timestamp' in entry && ('DNS' in entry || 'Subject' in entry)),
  read: (input, sink) => readJson(input, (entry) => addCertificate(sink, parseNames(entry))),
};

function parseNames(entry: JsonObject): Certificate {
  const subject = optionalObject(entry, 'Subject') ?? {};
  if (typeof entry.Timestamp !== 'number' || entry.Timestamp < LEAST_MILLISECONDS)
    throw new Malformed('Timestamp', 'is not a number of milliseconds');
  return {
    ...NO_DETAILS,
    names: optionalTexts(entry, 'DNS'),
    commonNames: optionalTexts(subject, 'CommonName'),
    seenAt: entry.Timestamp / 1000,
    organisation: optionalTexts(subject, 'Organization')[0] ?? '',
  };
}
