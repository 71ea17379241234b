import { attempt } from '#net';
import type { RawTime } from '../../values/dates.js';
import type { Format } from '../format.js';
import { dnsdbq } from './dnsdbq.js';
import { isHostName } from './host-columns.js';
import { tokenise } from './presentation.js';
import { zone } from './zone.js';
import { recordOf } from './zone-entries.js';

// The flags `q` and `r` put the question above its records, the second with a resolver, a time and a status.
const QUESTION = /^(?:\S+:\d+ (\d+) [A-Z]+ +)?\S+ IN [A-Z\d]+$/;

/** What `massdns -o S` prints: a name, a type and an answer. */
export const massdns: Format<'dns'> = {
  name: 'massdns',
  kinds: ['dns'],

  recognises: (sample) =>
    sample.linesMatch(
      (line) => /^\S+ +[A-Z]/.test(line) && isHostName(attempt(recordIn, line)?.name ?? ''),
    ) &&
    !zone.recognises(sample) &&
    !dnsdbq.recognises(sample),

  read(input, sink) {
    let times: RawTime[] = [];
    return input.lines((line) => {
      const question = QUESTION.exec(line);
      if (question) times = question[1] ? [question[1]] : [];
      else sink.dns.observation({ ...recordIn(line), times });
    });
  },
};

function recordIn(line: string): ReturnType<typeof recordOf> {
  return recordOf(tokenise(line).fields);
}
