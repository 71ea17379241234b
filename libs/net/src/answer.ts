import { type Address, type Family, parseAddress } from './address.js';
import { Malformed } from './malformed.js';
import { type DomainName, parseNameOrRoot } from './name.js';
import { recordTypes, RR } from './record-type.js';

/** A record's data. `text` is its canonical form, and parses to the same answer again. */
export type Answer =
  | { readonly kind: 'address'; readonly text: string; readonly address: Address }
  | { readonly kind: 'host'; readonly text: string; readonly host: DomainName }
  | { readonly kind: 'text'; readonly text: string };

const MAX_ANSWER_LENGTH = 65_535;

/** The types whose data ends in a host, with how many 16-bit numbers come before it. */
const NUMBERS_BEFORE_HOST = new Map<number, number>([
  [RR.CNAME, 0],
  [RR.DNAME, 0],
  [RR.NS, 0],
  [RR.PTR, 0],
  [RR.MX, 1],
  [RR.AFSDB, 1],
  [RR.KX, 1],
  [RR.RT, 1],
  [RR.SRV, 3],
]);

export function parseAnswer(type: number, text: string): Answer {
  if (type === RR.A) return addressAnswer(4, text);
  if (type === RR.AAAA) return addressAnswer(6, text);
  if (text.length > MAX_ANSWER_LENGTH) {
    throw new Malformed(text, `is longer than the ${MAX_ANSWER_LENGTH} characters that an answer may have`);
  }
  const numbers = NUMBERS_BEFORE_HOST.get(type);
  if (numbers !== undefined) return hostAnswer(type, numbers, text);
  return { kind: 'text', text: type === RR.SOA ? startOfAuthority(text) : text.toWellFormed() };
}

function addressAnswer(family: Family, text: string): Answer {
  const address = parseAddress(text);
  if (address.family !== family) throw new Malformed(text, `is not an IPv${family} address`);
  return { kind: 'address', text: address.text, address };
}

function hostAnswer(type: number, numbers: number, text: string): Answer {
  const fields = numbers === 0 ? [text] : text.trim().split(/\s+/);
  const host = parseNameOrRoot(fields.pop() ?? '');
  // Some sensors log the host alone; the numbers are then left out rather than invented.
  const complete =
    fields.length === numbers && fields.every((field) => /^\d+$/.test(field) && +field <= 0xffff);
  if (fields.length > 0 && !complete) {
    throw new Malformed(text, `is not the data of a record of type ${recordTypes.mnemonic(type)}`);
  }
  return { kind: 'host', text: [...fields.map(Number), host].join(' '), host };
}

/** The mailbox may hold escapes that no host name has, so an SOA's names are put in lower case but not checked. */
function startOfAuthority(text: string): string {
  const fields = text.toWellFormed().toLowerCase().trim().split(/\s+/);
  return fields.map((field) => field.replace(/(?<=[^.\\])\.$/, '')).join(' ');
}
