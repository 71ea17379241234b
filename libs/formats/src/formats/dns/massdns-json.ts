import {
  type JsonObject,
  optionalNumber,
  optionalObjects,
  optionalScalar,
  optionalText,
  requiredText,
} from '../../input/json.js';
import { jsonMatches, readJson } from '../../input/json-records.js';
import type { Format } from '../format.js';
import { addUnanswered } from './lookups.js';
import { answerIn } from './presentation.js';

/** What `massdns -o J` prints: a reply a line, or a record a line before 2020. */
export const massdnsJson: Format<'dns'> = {
  name: 'massdns-json',
  kinds: ['dns'],
  follow: { header: 'none' },

  recognises: (sample) =>
    jsonMatches(
      sample,
      (entry) => 'resp_name' in entry || ['name', 'type', 'class', 'status'].every((key) => key in entry),
    ),

  read: (input, sink) =>
    readJson(input, (entry) => {
      const nanoseconds = optionalNumber(entry, 'rx_ts');
      const times = nanoseconds === undefined ? [] : [nanoseconds / 1e9];
      const add = (record: JsonObject, prefix = ''): void => {
        const type = requiredText(record, `${prefix}type`);
        sink.dns.observation({
          name: requiredText(record, `${prefix}name`),
          type,
          answer: answerIn(type, requiredText(record, 'data')),
          ttl: optionalNumber(record, `${prefix}ttl`),
          rrclass: optionalText(record, 'class'),
          times,
        });
      };
      if ('resp_name' in entry) return add(entry, 'resp_');

      const answers = optionalObjects(entry, 'data').flatMap((data) => optionalObjects(data, 'answers'));
      input.each(answers, add);
      if (answers.length > 0) return;
      addUnanswered(
        sink,
        requiredText(entry, 'name'),
        String(optionalScalar(entry, 'error') ?? requiredText(entry, 'status')),
        times,
      );
    }),
};
