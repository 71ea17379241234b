import { Malformed } from '#net';
import { delimiterOf, readRows, valuesIn } from '../../input/rows.js';
import { type Columns, findHeader } from '../../input/table.js';
import type { Format } from '../format.js';
import { HOST_HEADINGS, isHostName } from './host-columns.js';

// One word with a dot and a letter after it: a name, even a damaged one, but not a URL, a mailbox or an address.
const NAME_LIKE = /^(?=[^\s@:<>(){}=,;]+$)[^.]*\..*\p{L}/u;
const REMARK = /\s#.*/;

const COLUMNS: Columns<'host'> = {
  headings: { host: HOST_HEADINGS },
  isHeader: (found, filledCells) => found.has('host') && filledCells === 1,
  isRecord: (line) => valuesIn(line.replace(REMARK, ''), ',').some(isHostName),
};

/** A name a line, as subdomain finders print them. */
export const names: Format<'dns'> = {
  name: 'names',
  kinds: ['dns'],
  follow: { header: 'none' },
  generic: true,

  recognises(sample) {
    // The public suffix list also has a name on each line, but those are rules rather than sightings.
    if (/===(?:BEGIN|END) (?:ICANN|PRIVATE) DOMAINS===/.test(sample.text)) return false;
    const delimiter = delimiterOf(sample);
    const valueIn = (line: string): string => valuesIn(line.replace(REMARK, ''), delimiter).join(' ');
    const enough = findHeader(sample, COLUMNS) ? 0.3 : 0.5;
    return (
      sample.linesMatch((line) => isHostName(valueIn(line))) &&
      sample.shareOfLines((line) => NAME_LIKE.test(valueIn(line).slice(0, 300))) >= enough
    );
  },

  read(input, sink) {
    const delimiter = delimiterOf(input.sample);
    const after = findHeader(input.sample, COLUMNS)?.line;
    return readRows(input, { delimiter, after }, (cells) => {
      const name = cells.filter(Boolean).join(delimiter).replace(REMARK, '').trim();
      if (!/[.。]./.test(name)) throw new Malformed(name, 'is not a domain name: it has no dot');
      sink.dns.name(name);
    });
  },
};
