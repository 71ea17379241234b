import { Malformed } from '#net';
import { type JsonObject, nonEmptyTexts, optionalObject, optionalTexts } from '../../input/json.js';
import { jsonMatches, readJson } from '../../input/json-records.js';
import type { Format } from '../format.js';
import { addCertificate, type Certificate, certificateTime, NO_DETAILS } from './certificate.js';
import { type Attribute, formatDistinguishedName } from './distinguished-name.js';

const MESSAGE_TYPES: readonly unknown[] = ['certificate_update', 'dns_entries', 'heartbeat'];
const ATTRIBUTES = ['C', 'ST', 'L', 'O', 'OU', 'CN', 'emailAddress'];

/** Messages saved from a certstream server: its full, lite or domains-only stream. */
export const certstream: Format<'dns'> = {
  name: 'certstream',
  kinds: ['dns'],
  follow: { header: 'none' },
  recognises: (sample) => jsonMatches(sample, (message) => MESSAGE_TYPES.includes(message.message_type)),
  read: (input, sink) =>
    readJson(input, (message) => {
      if (message.message_type === 'dns_entries')
        addCertificate(sink, { ...NO_DETAILS, names: nonEmptyTexts(message, 'data') });
      else if (message.message_type !== 'heartbeat')
        addCertificate(sink, parseUpdate(optionalObject(message, 'data') ?? {}));
    }),
};

function parseUpdate(update: JsonObject): Certificate {
  const leaf = optionalObject(update, 'leaf_cert');
  if (!leaf) throw new Malformed('leaf_cert', 'is missing');
  const subject = optionalObject(leaf, 'subject') ?? {};
  const commonNames = optionalTexts(subject, 'CN');
  const issuer = optionalObject(leaf, 'issuer') ?? signerIn(update.chain);
  return {
    // The server adds the common name to the list even where it is a title.
    names: optionalTexts(leaf, 'all_domains').filter(
      (name) => !(commonNames.includes(name) && name.includes(' ')),
    ),
    commonNames,
    seenAt: certificateTime(update, 'seen'),
    issuer: formatDistinguishedName(
      ATTRIBUTES.flatMap((type) => optionalTexts(issuer, type).map((value): Attribute => [type, value])),
    ),
    notBefore: certificateTime(leaf, 'not_before') ?? 0,
    notAfter: certificateTime(leaf, 'not_after') ?? 0,
    organisation: optionalTexts(subject, 'O')[0] ?? '',
  };
}

/** Older servers give no issuer, but it is the subject of the chain's first certificate. */
function signerIn(chain: unknown): JsonObject {
  const [first] = Array.isArray(chain) ? (chain as (JsonObject | null)[]) : [];
  return optionalObject(first ?? {}, 'subject') ?? {};
}
