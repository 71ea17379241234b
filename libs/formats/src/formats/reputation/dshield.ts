import { Malformed } from '#net';
import { headerTime } from '../../values/dates.js';
import type { Format } from '../format.js';

const TITLE = /^DShield\.org Recommended Block List/i;
const HEADINGS = /^"?Start\W+End\b/i;
const BLOCK = /^"?([\d.]+)[\s,;|"]+([\d.]+)[\s,;|"]+\d+[\s,;|"]+(\d+)(?:[\s,;|"]|$)/;
// Older lists pad each part of an address to three digits.
const PADDING = /\b0+(?=\d)/g;

/** DShield's block.txt: the ends of a network, its length and how many targets it scanned. */
export const dshield: Format<'feed'> = {
  name: 'dshield',
  kinds: ['feed'],

  // FireHOL's copy quotes the title, but within a sentence.
  recognises: ({ comments }) => comments.some((comment) => TITLE.test(comment)),

  read(input, sink) {
    const { sample } = input;
    const top = /\btop (\d+) attacking/i.exec(sample.comments.join(' '))?.[1];
    sink.describe({
      source: 'dshield',
      category: 'attacks',
      family: 4,
      time: headerTime(sample.commentField('updated')),
      entries: top === undefined ? undefined : Number(top),
    });
    return input.lines((line) => {
      if (HEADINGS.test(line)) return;
      const [, first, last, targets] = BLOCK.exec(line) ?? [];
      if (!targets) throw new Malformed(line, 'is not the start, end, length and targets of a network');
      sink.feed.entry(`${first}-${last}`.replace(PADDING, ''), { reference: `${targets} targets` });
    });
  },
};
