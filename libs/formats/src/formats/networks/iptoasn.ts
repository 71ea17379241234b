import { isIP } from 'node:net';
import { addressOf, type Family, Malformed, parseAsNumber } from '#net';
import { requireDecoded } from '../../input/encoding.js';
import { delimiterOf, splitRow } from '../../input/rows.js';
import type { Format } from '../format.js';

const COUNTRY = /^(?:[A-Z]{2}|None|Unknown)$/i;
const NO_NAME = /^(?:None|Unknown|Not routed)?$/i;

/** iptoasn.com's table: the first and last address of a range, its AS, and that AS's country and name. */
export const iptoasn: Format<'routes' | 'registry'> = {
  name: 'iptoasn',
  kinds: ['routes', 'registry'],

  recognises(sample) {
    const delimiter = delimiterOf(sample);
    return sample.linesMatch((line) => {
      const [first = '', last = '', asn = '', country = '', name] = cellsOf(line, delimiter);
      const isRange = isIP(addressIn(first)) !== 0 && isIP(addressIn(last)) !== 0;
      return isRange && /^\d+$/.test(asn) && COUNTRY.test(country) && name !== undefined;
    });
  },

  async read(input, sink) {
    const delimiter = delimiterOf(input.sample);
    const families = new Set<Family>();
    const names = new Map<number, string>();
    await input.lines((line) => {
      const [first = '', last = '', number = '', country = '', ...words] = cellsOf(line, delimiter);
      if (!COUNTRY.test(country)) throw new Malformed(line, 'is not a range, an AS number and a country');
      const asn = number === '0' ? undefined : parseAsNumber(number);
      families.add(first.includes(':') ? 6 : 4);
      sink.routes.range(addressIn(first), addressIn(last), asn);
      const name = words.filter(Boolean).join(`${delimiter} `);
      if (asn !== undefined && !names.has(asn) && !NO_NAME.test(name)) names.set(asn, requireDecoded(name));
    });
    sink.describe({ source: 'iptoasn', family: families.size === 1 ? [...families][0] : undefined });
    // AS names are merged batch by batch, so they are held back until the end: a table that is refused must change
    // nothing.
    for (const [asn, name] of names) sink.registry.asName(asn, name, { incidental: true });
  },
};

/** The table itself quotes nothing, so a name may start with a quotation mark of its own. */
function cellsOf(line: string, delimiter: string): string[] {
  const cells = splitRow(line, delimiter);
  return typeof cells === 'string' ? line.split(delimiter).map((cell) => cell.trim()) : cells;
}

/** The `u32` edition writes addresses as numbers. */
function addressIn(cell: string): string {
  return /^\d{1,10}$/.test(cell) && Number(cell) < 2 ** 32 ? addressOf(4, BigInt(cell)).text : cell;
}
