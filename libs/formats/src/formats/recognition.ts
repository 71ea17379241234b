import { quote } from '#net';
import { Failure, invalidField } from '#runtime';
import type { Sample } from '../input/sample.js';
import type { Format } from './format.js';
import { FORMATS } from './index.js';

const KNOWN = `Known formats: ${FORMATS.map(({ name }) => name)
  .toSorted()
  .join(', ')}`;
const SPECIFIC_FIRST = FORMATS.toSorted((a, b) => Number(a.generic ?? false) - Number(b.generic ?? false));

export function formatNamed(name: string): Format {
  const format = FORMATS.find((known) => known.name === name.toLowerCase());
  if (!format) throw invalidField('format', `${quote(name)} is not a format. ${KNOWN}`);
  return format;
}

/** The format of a file. If it has none that is known, the error says what the file seems to be. */
export function recognise(sample: Sample): Format {
  const format = SPECIFIC_FIRST.find((known) => known.recognises(sample));
  if (!format) throw new Failure('invalid', `${diagnose(sample)}. ${KNOWN}`);
  return format;
}

function diagnose(sample: Sample): string {
  if (sample.truncation !== undefined) return sample.truncation;
  if (sample.text.trim() === '') return 'the file is empty';
  return `the file's format is not recognised: ${describeContent(sample)}`;
}

function describeContent(sample: Sample): string {
  const [first] = sample.lines;
  if (sample.text.includes('\0')) return 'it is binary, an archive, or compressed in an unknown way';
  if (/^\s*<(?:!doctype html|html|head|body)/i.test(sample.text)) return 'it is an HTML page';
  return first === undefined ? 'it has no records' : `it starts with ${quote(first.toWellFormed())}`;
}
