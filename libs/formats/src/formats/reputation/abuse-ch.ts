import { Malformed } from '#net';
import { Failure } from '#runtime';
import { readRows } from '../../input/rows.js';
import type { Sample } from '../../input/sample.js';
import { findHeader, type Header } from '../../input/table.js';
import { headerTime } from '../../values/dates.js';
import type { Format } from '../format.js';
import { addRow, type Column, factsOf, HEADINGS, type Tracker, trackerWith } from './abuse-ch-rows.js';

const BANNER = /^(?:abuse\.ch (Feodo|SSLBL|URLhaus)|(ThreatFox) IOCs)\b/i;
const TRAILER = /^(?:END \(?(\d+)\)? entries|Number of entries: (\d+))/i;
const ALWAYS_COUNTED: readonly Tracker[] = ['feodo', 'threatfox'];

/** The CSV exports of abuse.ch's Feodo Tracker, SSLBL, ThreatFox and URLhaus. */
export const abuseCh: Format<'feed'> = {
  name: 'abuse-ch',
  kinds: ['feed'],

  recognises: (sample) => layoutOf(sample) !== undefined,

  async read(input, sink) {
    const { sample } = input;
    const layout = layoutOf(sample);
    if (!layout) throw new Failure('invalid', 'the file does not have the header of an abuse.ch export');
    const { tracker, header } = layout;
    sink.describe({ ...factsOf(tracker), time: headerTime(sample.commentField('Last updated')) });

    let rows = 0;
    let promised: number | undefined;
    const readComment = (comment: string): void => {
      const [, ended, count = ended] = TRAILER.exec(comment) ?? [];
      if (count !== undefined) promised = (promised ?? 0) + Number(count);
    };
    await readRows(input, { delimiter: header.delimiter, after: header.line, readComment }, (cells) => {
      if (cells.every((cell, at) => cell === header.cells[at])) return;
      if (cells.length <= Math.max(...header.positions.values())) {
        throw new Malformed(cells.join(header.delimiter), 'has fewer cells than the header');
      }
      const { skipped } = input;
      addRow(sink, (column) => cells[header.positions.get(column) ?? -1] ?? '');
      if (input.skipped === skipped) rows++;
    });

    if (promised === undefined && bannerOf(sample) && ALWAYS_COUNTED.includes(tracker)) {
      throw input.truncated('the file is truncated: it lacks the count of entries at its end');
    }
    if (promised !== undefined && rows + input.skipped < promised) {
      throw input.truncated(`the file is truncated: it promises ${promised} entries and has ${rows}`);
    }
    if (promised === 0) sink.describe({ entries: 0 });
  },
};

function bannerOf({ comments }: Sample): Tracker | undefined {
  const [, named, tracker = named] = comments.map((comment) => BANNER.exec(comment)).find(Boolean) ?? [];
  return tracker?.toLowerCase() as Tracker | undefined;
}

function layoutOf(sample: Sample): { tracker: Tracker; header: Header<Column> } | undefined {
  const banner = bannerOf(sample);
  const header = findHeader<Column>(sample, {
    headings: HEADINGS,
    isHeader: (found) =>
      banner
        ? found.has('address') || found.has('indicator') || found.has('url')
        : trackerWith((column) => found.has(column)) !== undefined,
    isRecord: (line) => /^"?\d+[-.,"]/.test(line),
  });
  return header && { tracker: banner ?? trackerWith((column) => header.positions.has(column))!, header };
}
