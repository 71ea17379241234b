import { Malformed } from '#net';
import { scan } from './presentation.js';

const RANGE = /^(\d{1,9})-(\d{1,9})(?:\/([1-9]\d{0,8}))?$/;
const PLACEHOLDER = /\\.|\$\$|\$(?:\{([^}]*)\})?/g;
const MODIFIER = /^([+-]?\d{1,9})(?:,(\d{1,2})(?:,([doxX]))?)?$/;
const RADIX: Record<string, number> = { d: 10, o: 8, x: 16, X: 16 };
const MAX_RECORDS = 65_536;

/** The entries that BIND's `$GENERATE 1-9 host-$ A 192.0.2.$` stands for. */
export function* generated([range = '', ...template]: readonly string[]): Generator<string[]> {
  const [, start, stop, step = 1] = RANGE.exec(range) ?? [];
  const steps = (Number(stop) - Number(start)) / Number(step);
  if (!(steps >= 0 && steps < MAX_RECORDS) || template.length < 3) {
    throw new Malformed(range, `is not a $GENERATE range of up to ${MAX_RECORDS}, with a record after it`);
  }
  // Data of several fields is written as one quoted field.
  const last = template.at(-1)!;
  const isText = template.some((field, at) => at > 0 && field.toUpperCase() === 'TXT');
  const fields =
    last.startsWith('"') && !isText
      ? [...template.slice(0, -1), ...scan(last.slice(1, -1)).fields]
      : template;
  for (let value = Number(start); value <= Number(stop); value += Number(step)) {
    yield fields.map((field) => filled(field, value));
  }
}

function filled(field: string, value: number): string {
  return field.replace(PLACEHOLDER, (placeholder, modifier: string = '0') => {
    if (placeholder === '$$') return '$';
    if (placeholder.startsWith('\\')) return placeholder;
    const [, offset, width = 0, base = 'd'] = MODIFIER.exec(modifier) ?? [];
    const number = value + Number(offset);
    if (!(number >= 0)) throw new Malformed(placeholder, 'is not a $GENERATE modifier that can be read');
    const digits = number.toString(RADIX[base]).padStart(Number(width), '0');
    return base === 'X' ? digits.toUpperCase() : digits;
  });
}
