import { type JsonObject, listAt, scalarIn, textIn } from '../../input/json.js';
import { readJson, showsJson } from '../../input/json-records.js';
import type { Format } from '../format.js';
import { type Certificate, deliver, secondsIn } from './certificate.js';
import { respelled } from './distinguished-name.js';

/** crt.sh's answer to a search with `output=json`. */
export const crtsh: Format<'dns'> = {
  name: 'crtsh',
  gives: ['dns'],
  recognises: (sample) => showsJson(sample, (row) => 'name_value' in row),
  read: (input, sink) => readJson(input, (row) => deliver(sink, parseRow(row))),
};

export function parseRow(row: JsonObject): Certificate {
  return {
    names: textIn(row, 'name_value')
      .split('\n')
      .map((name) => name.trim())
      .filter(Boolean),
    commonNames: listAt(row, 'common_name'),
    seenAt: secondsIn(row, 'entry_timestamp') ?? secondsIn(row, 'min_entry_timestamp'),
    issuer: respelled(String(scalarIn(row, 'issuer_name') ?? '')),
    notBefore: secondsIn(row, 'not_before') ?? 0,
    notAfter: secondsIn(row, 'not_after') ?? 0,
    organisation: '',
  };
}
