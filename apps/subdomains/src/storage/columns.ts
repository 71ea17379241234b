// How values are packed into the name tables, whose budget is 200 bytes an observation with indexes.
import { hash } from 'node:crypto';
import { type Address, addressOf, type Answer, type DomainName, formatIpv4, type NameKey, WIDTH } from '#net';

// PostgreSQL has no unsigned integers. Shifting by half the range keeps the order, and reaches the year 2106.
const TIME_SHIFT = 2 ** 31;
export const UNKNOWN_TTL = -1;
const MAX_INLINE_TEXT_BYTES = 128;

export function packTime(seconds: number): number {
  return seconds - TIME_SHIFT;
}

export function unpackTime(column: string): number {
  return Number(column) + TIME_SHIFT;
}

/** Name keys as one `text[]` parameter. */
export type KeyArray = string & { readonly brand: 'KeyArray' };

/** No key has a character that needs escaping, and `pg` looking for one is slow over a batch. */
export function packKeys(keys: readonly NameKey[]): KeyArray {
  return (keys.length === 0 ? '{}' : `{"${keys.join('","')}"}`) as KeyArray;
}

/** A class or type. Codes from 32,768 wrap round to negative numbers. */
export function packCode(code: number): number {
  return (code << 16) >> 16;
}

export function unpackCode(column: string): number {
  return Number(column) & 0xffff;
}

export function packTtl(ttl: number | undefined): number {
  return ttl ?? UNKNOWN_TTL;
}

/** The first byte of the `answer` column, so that each kind of answer has a range of its index to itself. */
const TAG = { 4: '04', 6: '06', digest: '64', host: '68', text: '74' } as const;

/** The `answer` and `answer_rest` columns, in PostgreSQL's hexadecimal form for `bytea`. */
export interface PackedAnswer {
  readonly answer: string;
  readonly rest: string;
}

const EMPTY = '\\x';

/**
 * `answer` is what a query looks for: an address as its bytes, so that a prefix is one range; the host of an
 * MX or SRV answer, with the numbers in `rest`; and of long text a digest, with the text in `rest`.
 */
export function packAnswer(answer: Answer): PackedAnswer {
  switch (answer.kind) {
    case 'address':
      return { answer: packAddress(answer.address), rest: EMPTY };
    case 'host':
      return {
        answer: packHost(answer.host),
        rest: EMPTY + hexOf(answer.text.slice(0, -answer.host.length)),
      };
    case 'text':
      return Buffer.byteLength(answer.text) <= MAX_INLINE_TEXT_BYTES
        ? { answer: EMPTY + TAG.text + hexOf(answer.text), rest: EMPTY }
        : { answer: EMPTY + TAG.digest + hash('sha256', answer.text), rest: EMPTY + hexOf(answer.text) };
  }
}

/** The canonical text of a stored answer. */
export function unpackAnswer(answer: string, rest: string): string {
  const tag = answer.slice(2, 4);
  if (tag === TAG[4] || tag === TAG[6]) return unpackAddress(answer);
  return textOf(rest.slice(2)) + (tag === TAG.digest ? '' : textOf(answer.slice(4)));
}

export function packHost(host: DomainName): string {
  return EMPTY + TAG.host + hexOf(host);
}

export function packAddress({ family, bits }: Pick<Address, 'family' | 'bits'>): string {
  return EMPTY + TAG[family] + bits.toString(16).padStart(WIDTH[family] / 4, '0');
}

/** In canonical form. */
export function unpackAddress(column: string): string {
  const hex = column.slice(4);
  return column.startsWith(TAG[4], 2)
    ? formatIpv4(Number.parseInt(hex, 16))
    : addressOf(6, BigInt(`0x${hex}`)).text;
}

/** The target of an answer that is a host alone. */
export function unpackHost(column: string): DomainName {
  return textOf(column.slice(4)) as DomainName;
}

/** Reads a `bytea` column in the form above, whatever the server's `bytea_output` is. */
export function asHex(column: string): string {
  return `E'\\\\x' || encode(${column}, 'hex')`;
}

function hexOf(text: string): string {
  return text === '' ? '' : Buffer.from(text).toString('hex');
}

function textOf(hex: string): string {
  return hex === '' ? '' : Buffer.from(hex, 'hex').toString();
}
