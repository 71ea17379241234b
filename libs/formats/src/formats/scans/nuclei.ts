import { attempt, Malformed } from '#net';
import { type JsonObject, optionalObjects, optionalScalar } from '../../input/json.js';
import { jsonMatches, readJson } from '../../input/json-records.js';
import type { RawTarget } from '../../records/scans.js';
import type { Format } from '../format.js';
import { endpointOf, firstText } from './endpoint.js';

const TEMPLATE = ['template-id', 'templateID'];

/** What `nuclei -jsonl` prints, and the array of `-json-export`. */
export const nuclei: Format<'scans'> = {
  name: 'nuclei',
  kinds: ['scans'],

  recognises: (sample) => jsonMatches(sample, (entry) => TEMPLATE.some((key) => key in entry)),

  read: (input, sink) =>
    readJson(input, (entry) => {
      // With -matcher-status, checks that found nothing are printed too.
      if (entry['matcher-status'] === false) return sink.describe({ mayBeEmpty: true });
      const template = firstText(entry, ...TEMPLATE);
      if (template === '') throw new Malformed('template-id', 'is missing');
      const [info = {}] = optionalObjects(entry, 'info');
      const matcher = firstText(entry, 'matcher-name', 'matcher_name', 'extractor-name');
      const name = firstText(info, 'name') || template;
      const evidence = firstText(entry, 'matched-at', 'matched');
      sink.scans.result({
        ...targetOf(entry, evidence),
        check: matcher ? `${template}:${matcher}` : template,
        title: matcher ? `${name}: ${matcher}` : name,
        severity: firstText(info, 'severity'),
        remediation: firstText(info, 'remediation'),
        evidence,
      });
    }),
};

function targetOf(entry: JsonObject, evidence: string): RawTarget {
  const time = optionalScalar(entry, 'timestamp');
  const target = endpointOf(firstText(entry, 'host', 'url') || evidence);
  const matched = attempt(endpointOf, evidence) ?? target;
  const { host, address } = target;
  // Some templates ask a third party about the target, and `ip` is then the third party's.
  const isElsewhere = matched.host !== '' && matched.host !== host;
  if (isElsewhere || entry.type === 'dns') return { host, address, port: '', time };
  const port = matched.port || firstText(entry, 'port') || target.port;
  return { host, address: address || firstText(entry, 'ip'), port, time };
}
