import { Malformed } from '#net';
import { type JsonObject, optionalObjects, requiredText } from '../../input/json.js';
import { jsonMatches, readJson } from '../../input/json-records.js';
import type { Format } from '../format.js';
import { firstText } from './endpoint.js';

const LIST_KEYS = ['result'];

const isBareCycle = (entry: JsonObject): boolean => 'cycle' in entry && 'eol' in entry;

/** One product is an object at `result`, where several are a list. */
const productIn = (entry: JsonObject): JsonObject => (entry.result ?? entry) as JsonObject;

/** endoflife.date's v1 API, for one product or all, and the older list of one product's cycles. */
export const endoflife: Format<'cycles'> = {
  name: 'endoflife',
  kinds: ['cycles'],

  recognises: (sample) =>
    jsonMatches(
      sample,
      (entry) =>
        isBareCycle(entry) || (Array.isArray(productIn(entry).releases) && sample.text.includes('"isEol"')),
      LIST_KEYS,
    ),

  read: (input, sink) =>
    readJson(
      input,
      (entry) => {
        if ('cycle' in entry) {
          const ending =
            typeof entry.eol === 'boolean'
              ? { endOfLife: '', ended: entry.eol }
              : { endOfLife: requiredText(entry, 'eol'), ended: false };
          return sink.cycles.cycle({ product: undefined, cycle: cycleIn(entry, 'cycle'), ...ending });
        }
        const described = productIn(entry);
        const product = requiredText(described, 'name');
        if (!described.releases) throw new Malformed(product, 'has no releases');
        input.each(optionalObjects(described, 'releases'), (release) => {
          if (typeof release.isEol !== 'boolean') throw new Malformed('isEol', 'is neither true nor false');
          const endOfLife = firstText(release, 'eolFrom');
          const ended = release.isEol && endOfLife === '';
          sink.cycles.cycle({ product, cycle: cycleIn(release, 'name'), endOfLife, ended });
        });
      },
      LIST_KEYS,
    ),
};

function cycleIn(entry: JsonObject, key: string): string {
  const cycle = requiredText(entry, key);
  if (typeof entry[key] === 'string' || Number.isInteger(entry[key])) return cycle;
  throw new Malformed(cycle, 'needs quotation marks, since as numbers 1.2 and 1.20 are the same');
}
