import { Failure } from '#runtime';
import type { Sample } from '../../input/sample.js';
import type { FileFacts } from '../../records/file-state.js';
import { headerTime } from '../../values/dates.js';
import type { Format } from '../format.js';

const SET_TYPE = /^ipv([46])\s+hash:(?:ip|net)\s+ipset$/i;
const ENTRIES = /^(?:(\d+) subnets?, )?(\d+) unique IPs?/i;

/** The .ipset and .netset files of FireHOL's update-ipsets: a commented header, then an entry a line. */
export const firehol: Format<'feed'> = {
  name: 'firehol',
  kinds: ['feed'],

  recognises: ({ comments }) => comments.some((comment) => SET_TYPE.test(comment)),

  read(input, sink) {
    sink.describe(factsIn(input.sample));
    let headers = 0;
    return input.lines(
      (line) => sink.feed.entry(line),
      (comment) => {
        if (SET_TYPE.test(comment) && ++headers > 1) {
          throw new Failure('invalid', 'the file holds more than one FireHOL list: import each by itself');
        }
      },
    );
  },
};

function factsIn(sample: Sample): FileFacts {
  const { comments } = sample;
  const typeAt = comments.findIndex((comment) => SET_TYPE.test(comment));
  const version = SET_TYPE.exec(comments[typeAt] ?? '')?.[1];
  const name = comments.slice(0, Math.max(typeAt, 0)).findLast(Boolean);
  const [, subnets, addresses] = ENTRIES.exec(sample.commentField('Entries') ?? '') ?? [];
  return {
    source:
      name &&
      `firehol-${name
        .toLowerCase()
        .replaceAll('_', '-')
        .replace(/^firehol-/, '')}`,
    time: headerTime(sample.commentField('This File Date')),
    category: sample.commentField('Category'),
    family: version === undefined ? undefined : version === '4' ? 4 : 6,
    entries: addresses === undefined ? undefined : Number(subnets ?? addresses),
    addresses: subnets === undefined ? undefined : Number(addresses),
  };
}
