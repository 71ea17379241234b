import { optionalTimes, requiredText } from '../../input/json.js';
import { jsonMatches, readJson } from '../../input/json-records.js';
import type { Format } from '../format.js';
import { queryName } from './lookups.js';
import { answerIn } from './presentation.js';

/** Project Sonar's forward and reverse DNS studies. */
export const rapid7: Format<'dns'> = {
  name: 'rapid7',
  kinds: ['dns'],
  follow: { header: 'none' },

  recognises: (sample) =>
    jsonMatches(sample, (entry) => ['timestamp', 'name', 'type', 'value'].every((key) => key in entry)),

  read: (input, sink) =>
    readJson(input, (entry) => {
      const type = requiredText(entry, 'type').replace(/^unk_in_/, '');
      const name = requiredText(entry, 'name');
      sink.dns.observation({
        name: type === 'ptr' ? queryName(name) : name,
        type,
        answer: answerIn(type, requiredText(entry, 'value')),
        times: optionalTimes(entry, 'timestamp'),
      });
    }),
};
