import { Malformed } from '#net';
import type { Input } from '../../input/input.js';
import { optionalScalar, parseObject } from '../../input/json.js';
import { MAX_LINE_LENGTH } from '../../input/lines.js';
import type { Sample } from '../../input/sample.js';
import { type Columns, findHeader, type Header, readTable } from '../../input/table.js';
import type { Format } from '../format.js';

type Take = (asn: string, name: string) => void;

const OPENS_JSON = /^\s*\{\s*"(?:AS)?\d+"\s*:\s*"/;
const MEMBER = /[\s{},]*("[^"\\]*"\s*:\s*(?:"[^"\\]*(?:\\.[^"\\]*)*"|[\w.-]+(?=[\s,}])))/gy;
const LINE = /^((?:AS)?\d+)\s+(.*)/i;
const COUNTRY = /,\s*[A-Z]{2}[\s\p{Cc}]*$/u;

const COLUMNS: Columns<'asn' | 'name' | 'class' | 'country'> = {
  headings: {
    asn: ['asn', 'asnumber'],
    name: ['name', 'asname'],
    class: ['class'],
    country: ['cc', 'country'],
  },
  // With any other column, the table is about something else.
  isHeader: (found, filled) => found.has('asn') && found.has('name') && found.size === filled,
  isRecord: (line) => /^"?(?:AS)?\d/i.test(line),
};

const headerOf = (sample: Sample): Header<keyof typeof COLUMNS.headings> | undefined =>
  findHeader(sample, COLUMNS);

/** pyasn's JSON object, RIPE's asn.txt, and CSV such as that of bgp.tools. */
export const asNames: Format<'registry'> = {
  name: 'as-names',
  kinds: ['registry'],
  recognises: (sample) =>
    OPENS_JSON.test(sample.text) ||
    headerOf(sample) !== undefined ||
    sample.linesMatch((line) => LINE.test(line) && /, [A-Z]{2}$/.test(line) && !/^\d+\s+\d+\s/.test(line)),
  read(input, sink) {
    const header = headerOf(input.sample);
    if (header) return readTable(input, header, (cell) => sink.registry.asName(cell('asn'), cell('name')));
    const take: Take = (asn, name) => sink.registry.asName(asn, name.replace(COUNTRY, ''));
    if (input.sample.text.trimStart().startsWith('{')) return readMembers(input, take);
    return input.lines((line) => {
      const [, asn, name = ''] = LINE.exec(line) ?? [];
      if (asn === undefined) throw new Malformed(line, 'is not an AS number and a name');
      take(asn, name);
    });
  },
};

/** The object is one line of megabytes, so each member is a record, and problems are numbered by member. */
async function readMembers(input: Input, take: Take): Promise<void> {
  const read = (member: string): void => {
    const object = parseObject(`{${member}}`);
    for (const asn of Object.keys(object)) take(asn, String(optionalScalar(object, asn) ?? ''));
  };
  let rest = '';
  let count = 0;
  for await (const text of input.text()) {
    rest += text;
    let end = 0;
    for (const match of rest.matchAll(MEMBER)) {
      input.record(++count, read, match[1]!);
      end = match.index + match[0].length;
    }
    rest = rest.slice(end);
    if (rest.length > MAX_LINE_LENGTH) break;
  }
  if (/^[\s{,]*\}[\s\p{Cc}]*$/u.test(rest)) return;
  throw input.truncated(
    `the file is truncated or damaged: its JSON breaks off after name ${count}`,
    count + 1,
  );
}
