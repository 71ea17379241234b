import { Malformed } from '#net';
import { Failure } from '#runtime';
import { headerTime } from '../../values/dates.js';
import type { Format } from '../format.js';

const TITLE = /^Spamhaus (IPv6 )?(E?DROP)(v6)? List\b(?: (\d{4})[/-](\d\d)[/-](\d\d))?/i;
const ENTRY = /^([^\s;]+)\s*(?:;\s*([^;]*)[;\s]*)?$/;
// Lists from before this year do not end with "; EOF".
const FIRST_YEAR_WITH_TRAILER = 2026;

/** Spamhaus's drop.txt, dropv6.txt and edrop.txt: a prefix and its SBL record on each line. */
export const spamhaus: Format<'feed'> = {
  name: 'spamhaus',
  kinds: ['feed'],

  recognises: (sample) =>
    sample.comments.some((comment) => TITLE.test(comment)) ||
    sample.shareOfLines((line) => /\/\d+\s*;\s*SBL\d+$/.test(line)) > 0.9,

  async read(input, sink) {
    const { sample } = input;
    const title = sample.comments.map((comment) => TITLE.exec(comment)).find(Boolean);
    const [, ipv6, list = 'DROP', v6, year, month, day] = title ?? [];
    sink.describe({
      source: `spamhaus-${list.toLowerCase()}`,
      category: 'reputation',
      time: headerTime(sample.commentField('Last-Modified')) ?? (year && `${year}-${month}-${day}`),
      family: title ? (ipv6 || v6 ? 6 : 4) : undefined,
    });
    const lists = new Set<string>();
    let closed = false;
    await input.lines(
      (line) => {
        closed = false;
        const [, prefix, reference] = ENTRY.exec(line) ?? [];
        if (prefix === undefined) throw new Malformed(line, 'is not a prefix and its SBL record');
        sink.feed.entry(prefix, { reference: reference?.trim() });
      },
      (comment) => {
        closed ||= /^EOF\b/i.test(comment);
        if (TITLE.test(comment) && lists.add(comment).size > 1) {
          throw new Failure('invalid', 'the file holds more than one Spamhaus list: import each by itself');
        }
      },
    );
    if (!closed && Number(year) >= FIRST_YEAR_WITH_TRAILER) {
      throw input.truncated('the file is truncated: it does not end with "; EOF"');
    }
  },
};
