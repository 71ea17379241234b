import type { Format } from '../format.js';
import { sourcesOf } from './cof.js';
import { tokenise } from './presentation.js';
import { recordOf } from './zone-entries.js';

const TIMES = /^; (record|zone) times: (.+?) \.\. ([^(]+)/;
const COUNT = /^; count: (\d+)/;
const BATCH_MARK = /^(?:--|\+\+)(?: |$)/;

/** What `dnsdbq` prints unless told otherwise: records, below comments that date and count them. */
export const dnsdbq: Format<'dns'> = {
  name: 'dnsdbq',
  kinds: ['dns'],

  recognises: (sample) => sample.comments.some((comment) => TIMES.test(comment)),

  read(input, sink) {
    let spans: { record?: string[]; zone?: string[] } = {};
    let count: string | undefined;
    let used = false;
    return input.lines(
      (line) => {
        if (BATCH_MARK.test(line)) return;
        used = true;
        const { record = [], zone = [] } = spans;
        const sources = sourcesOf(record, zone);
        sink.dns.observation({
          ...recordOf(tokenise(line).fields),
          times: [...record, ...zone],
          count,
          sources,
        });
      },
      (comment) => {
        if (used) [spans, count, used] = [{}, undefined, false];
        const [, kind, ...times] = TIMES.exec(comment) ?? [];
        if (kind) spans = { ...spans, [kind]: times };
        count = COUNT.exec(comment)?.[1] ?? count;
      },
    );
  },
};
