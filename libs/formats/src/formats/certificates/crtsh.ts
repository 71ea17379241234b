import { type JsonObject, optionalScalar, optionalTexts, requiredText } from '../../input/json.js';
import { jsonMatches, readJson } from '../../input/json-records.js';
import type { Format } from '../format.js';
import { addCertificate, type Certificate, certificateTime } from './certificate.js';
import { normaliseDistinguishedName } from './distinguished-name.js';

/** crt.sh's answer to a search with `output=json`. */
export const crtsh: Format<'dns'> = {
  name: 'crtsh',
  kinds: ['dns'],
  recognises: (sample) => jsonMatches(sample, (row) => 'name_value' in row),
  read: (input, sink) => readJson(input, (row) => addCertificate(sink, parseCrtshRow(row))),
};

export function parseCrtshRow(row: JsonObject): Certificate {
  return {
    names: requiredText(row, 'name_value')
      .split('\n')
      .map((name) => name.trim())
      .filter(Boolean),
    commonNames: optionalTexts(row, 'common_name'),
    seenAt: certificateTime(row, 'entry_timestamp') ?? certificateTime(row, 'min_entry_timestamp'),
    issuer: normaliseDistinguishedName(String(optionalScalar(row, 'issuer_name') ?? '')),
    notBefore: certificateTime(row, 'not_before') ?? 0,
    notAfter: certificateTime(row, 'not_after') ?? 0,
    organisation: '',
  };
}
