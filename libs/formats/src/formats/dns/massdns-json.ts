import { type JsonObject, numberAt, objectsAt, optionalText, scalarIn, textIn } from '../../input/json.js';
import { readJson, showsJson } from '../../input/json-records.js';
import type { Format } from '../format.js';
import { giveUnanswered } from './lookups.js';
import { answerIn } from './presentation.js';

/** What `massdns -o J` prints: a reply a line, or a record a line before 2020. */
export const massdnsJson: Format<'dns'> = {
  name: 'massdns-json',
  gives: ['dns'],
  follow: { header: 'none' },

  recognises: (sample) =>
    showsJson(
      sample,
      (entry) => 'resp_name' in entry || ['name', 'type', 'class', 'status'].every((key) => key in entry),
    ),

  read: (input, sink) =>
    readJson(input, (entry) => {
      const nanoseconds = numberAt(entry, 'rx_ts');
      const times = nanoseconds === undefined ? [] : [nanoseconds / 1e9];
      const give = (record: JsonObject, prefix = ''): void => {
        const type = textIn(record, `${prefix}type`);
        sink.dns.observation({
          name: textIn(record, `${prefix}name`),
          type,
          answer: answerIn(type, textIn(record, 'data')),
          ttl: numberAt(record, `${prefix}ttl`),
          rrclass: optionalText(record, 'class'),
          times,
        });
      };
      if ('resp_name' in entry) return give(entry, 'resp_');

      const answers = objectsAt(entry, 'data').flatMap((data) => objectsAt(data, 'answers'));
      input.each(answers, give);
      if (answers.length > 0) return;
      giveUnanswered(
        sink,
        textIn(entry, 'name'),
        String(scalarIn(entry, 'error') ?? textIn(entry, 'status')),
        times,
      );
    }),
};
