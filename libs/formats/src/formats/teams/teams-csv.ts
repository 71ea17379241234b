import { isListProperty } from '#global-irt';
import { Malformed, quote } from '#net';
import { Failure } from '#runtime';
import { commentIn } from '../../input/lines.js';
import { type Columns, findHeader, type Header, readExactRows } from '../../input/table.js';
import type { Format } from '../format.js';
import { DATA_V1, GLOBAL_IRT, vocabularyOf } from './vocabularies.js';

// The gateway puts an apostrophe before whatever a spreadsheet would run.
const FORMULA_ESCAPE = /^'(?='*[=+\-@\t\r＝＋－＠])/;
const KEYS = [...new Set([...GLOBAL_IRT.keys, ...DATA_V1.keys])];

const COLUMNS: Columns<string> = {
  headings: Object.fromEntries(KEYS.map((key) => [key, [key.replaceAll('-', '')]])),
  isHeader: (found, filledCells) =>
    GLOBAL_IRT.fits([...found]) || (DATA_V1.fits([...found]) && found.size * 2 > filledCells),
  isRecord: (line) => /^[[{]/.test(line),
};

/** The CSV of a team directory, with the property names of Global IRT or of FIRST's /data/v1. */
export const teamsCsv: Format<'teams'> = {
  name: 'teams-csv',
  kinds: ['teams'],
  recognises(sample) {
    const header = findHeader(sample, COLUMNS);
    // Without its punctuation, a lone key of YAML or JSON reads as a heading.
    return header !== undefined && !header.cells.some((cell) => cell.includes(':'));
  },
  async read(input, sink) {
    const header = findHeader(input.sample, COLUMNS);
    if (!header) throw new Failure('invalid', 'the file has no header that names a team, as short-team-name');
    const keys = keysOf(header);
    const vocabulary = vocabularyOf(keys);
    await readExactRows(input, header, (cells) => {
      if (cells.every((cell, at) => cell === header.cells[at])) return;
      // A team replaces what is known of it, so a row that was cut or has shifted must not pass.
      if (cells.length < keys.findLastIndex(Boolean) + 1 || cells.some((cell, at) => cell && !keys[at])) {
        if (commentIn(cells[0]!) !== undefined) return;
        throw new Malformed(cells.join(header.delimiter), "does not have the header's columns");
      }
      const entries = keys.map(
        (key, at) => [key, valueOf(vocabulary.propertyOf(key), cells[at] ?? '')] as const,
      );
      sink.teams.team(vocabulary.teamOf(Object.fromEntries(entries)));
    });
    sink.describe({ page: { teams: sink.teams.listed } });
  },
};

function keysOf({ cells, positions }: Header<string>): string[] {
  const known = new Map([...positions].map(([key, at]) => [at, key]));
  const keys = cells
    .map((cell) => cell.replace(FORMULA_ESCAPE, ''))
    .map((heading) => (heading === heading.toUpperCase() ? heading.toLowerCase() : heading))
    .map((heading, at) => (heading.startsWith('-') ? heading : (known.get(at) ?? heading)));
  const repeated = keys.find((key, at) => key !== '' && keys.indexOf(key) !== at);
  if (repeated) throw new Failure('invalid', `the header has two columns named ${quote(repeated)}`);
  return keys;
}

function valueOf(property: string, cell: string): string | string[] {
  const text = cell.replace(FORMULA_ESCAPE, '');
  // A directory's custom property may or may not be a list, but only a list's items are joined by a bare LF.
  const isList = isListProperty(property) || (property.startsWith('-') && /^[^\r]*$/.test(text));
  const items = isList ? text.split(/\r\n?|\n/) : [text];
  return items.length > 1 ? items : text;
}
