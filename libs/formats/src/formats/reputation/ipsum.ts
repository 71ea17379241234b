import { Malformed } from '#net';
import { headerTime } from '../../values/dates.js';
import type { Format } from '../format.js';

const ENTRY = /^"?([^\s,;|"]+)[\s,;|"]+(\d+)"?$/;

/** IPsum's ipsum.txt: an address, and how many other lists have it. */
export const ipsum: Format<'feed'> = {
  name: 'ipsum',
  kinds: ['feed'],

  recognises: ({ comments }) => comments.some((comment) => /^IPsum Threat Intelligence Feed/i.test(comment)),

  read(input, sink) {
    const time = headerTime(input.sample.commentField('Last update'));
    sink.describe({ source: 'ipsum', category: 'reputation', family: 4, time });
    return input.lines((line) => {
      const [, address, lists] = ENTRY.exec(line) ?? [];
      if (!address) throw new Malformed(line, 'is not an address and a number of lists');
      sink.feed.entry(address, { reference: lists === '1' ? '1 list' : `${lists} lists` });
    });
  },
};
