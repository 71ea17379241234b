import { textIn, timesAt } from '../../input/json.js';
import { readJson, showsJson } from '../../input/json-records.js';
import type { Format } from '../format.js';
import { nameAsked } from './lookups.js';
import { answerIn } from './presentation.js';

/** Project Sonar's forward and reverse DNS studies. */
export const rapid7: Format<'dns'> = {
  name: 'rapid7',
  gives: ['dns'],
  follow: { header: 'none' },

  recognises: (sample) =>
    showsJson(sample, (entry) => ['timestamp', 'name', 'type', 'value'].every((key) => key in entry)),

  read: (input, sink) =>
    readJson(input, (entry) => {
      const type = textIn(entry, 'type').replace(/^unk_in_/, '');
      const name = textIn(entry, 'name');
      sink.dns.observation({
        name: type === 'ptr' ? nameAsked(name) : name,
        type,
        answer: answerIn(type, textIn(entry, 'value')),
        times: timesAt(entry, 'timestamp'),
      });
    }),
};
