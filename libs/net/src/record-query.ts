import { type DomainName, parseNameOrRoot } from './name.js';
import { parsePrefix, type Prefix } from './prefix.js';

const NUMERIC = /:|^[\d.]*\d(?:\/\d*)?$/;

/** Reads a name, `*.name`, an address or a prefix. Invalid text gets the error of the kind that it most resembles. */
export function parseRecordQuery(text: string): DomainName | Prefix {
  return NUMERIC.test(text) ? parsePrefix(text) : parseNameOrRoot(text);
}
