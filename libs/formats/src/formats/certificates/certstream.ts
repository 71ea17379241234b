import { Malformed } from '#net';
import { type JsonObject, listAt, optionalObject, textsIn } from '../../input/json.js';
import { readJson, showsJson } from '../../input/json-records.js';
import type { Format } from '../format.js';
import { type Certificate, deliver, secondsIn, UNKNOWN } from './certificate.js';
import { type Attribute, formatDistinguishedName } from './distinguished-name.js';

const MESSAGE_TYPES: readonly unknown[] = ['certificate_update', 'dns_entries', 'heartbeat'];
const ATTRIBUTES = ['C', 'ST', 'L', 'O', 'OU', 'CN', 'emailAddress'];

/** Messages saved from a certstream server: its full, lite or domains-only stream. */
export const certstream: Format<'dns'> = {
  name: 'certstream',
  gives: ['dns'],
  follow: { header: 'none' },
  recognises: (sample) => showsJson(sample, (message) => MESSAGE_TYPES.includes(message.message_type)),
  read: (input, sink) =>
    readJson(input, (message) => {
      if (message.message_type === 'dns_entries')
        deliver(sink, { ...UNKNOWN, names: textsIn(message, 'data') });
      else if (message.message_type !== 'heartbeat')
        deliver(sink, parseUpdate(optionalObject(message, 'data') ?? {}));
    }),
};

function parseUpdate(update: JsonObject): Certificate {
  const leaf = optionalObject(update, 'leaf_cert');
  if (!leaf) throw new Malformed('leaf_cert', 'is missing');
  const subject = optionalObject(leaf, 'subject') ?? {};
  const commonNames = listAt(subject, 'CN');
  const issuer = optionalObject(leaf, 'issuer') ?? signerIn(update.chain);
  return {
    // The server adds the common name to the list even where it is a title.
    names: listAt(leaf, 'all_domains').filter((name) => !(commonNames.includes(name) && name.includes(' '))),
    commonNames,
    seenAt: secondsIn(update, 'seen'),
    issuer: formatDistinguishedName(
      ATTRIBUTES.flatMap((type) => listAt(issuer, type).map((value): Attribute => [type, value])),
    ),
    notBefore: secondsIn(leaf, 'not_before') ?? 0,
    notAfter: secondsIn(leaf, 'not_after') ?? 0,
    organisation: listAt(subject, 'O')[0] ?? '',
  };
}

/** Older servers give no issuer, but it is the subject of the chain's first certificate. */
function signerIn(chain: unknown): JsonObject {
  const [first] = Array.isArray(chain) ? (chain as (JsonObject | null)[]) : [];
  return optionalObject(first ?? {}, 'subject') ?? {};
}
