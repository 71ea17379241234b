import { Malformed } from '#net';
import { type JsonObject, optionalScalar } from '../../input/json.js';
import { jsonMatches, readJson } from '../../input/json-records.js';
import type { Format } from '../format.js';
import { addRow, type Column, factsOf, HEADINGS, type Tracker, trackerWith } from './abuse-ch-rows.js';

// Where the APIs of ThreatFox and URLhaus put their rows.
const LIST_KEYS = ['data', 'urls'];

/** The JSON exports and API answers of abuse.ch's Feodo Tracker, ThreatFox and URLhaus. */
export const abuseChJson: Format<'feed'> = {
  name: 'abuse-ch-json',
  kinds: ['feed'],

  recognises: (sample) => jsonMatches(sample, (record) => rowsIn(record).some(trackerOf), LIST_KEYS),

  read(input, sink) {
    const readRow = (row: JsonObject): void => {
      const tracker = trackerOf(row);
      if (!tracker) throw new Malformed(JSON.stringify(row), 'is not a row of an abuse.ch export');
      sink.describe(factsOf(tracker));
      addRow(sink, (column) => String(optionalScalar(row, keyOf(row, column) ?? '') ?? '').trim());
    };
    return readJson(
      input,
      (record) => {
        input.each(rowsIn(record), readRow);
      },
      LIST_KEYS,
    );
  },
};

/** The bulk exports are one object, which has a list of rows under each id. */
function rowsIn(record: JsonObject): JsonObject[] {
  if (!Object.keys(record).every((key) => /^\d+$/.test(key))) return [record];
  return Object.values(record)
    .flat()
    .map((row) => Object(row) as JsonObject);
}

function trackerOf(row: JsonObject): Tracker | undefined {
  return trackerWith((column) => keyOf(row, column) !== undefined);
}

function keyOf(row: JsonObject, column: Column): string | undefined {
  const keys = Object.keys(row);
  const folded = keys.map((key) => key.replaceAll('_', ''));
  const heading = HEADINGS[column].find((spelling) => folded.includes(spelling));
  return heading && keys[folded.indexOf(heading)];
}
