import { Malformed, recordTypes, RR } from '#net';
import { requireDecoded } from '../../input/encoding.js';
import { textOf } from '../../wire/text.js';

/** A line of RFC 1035's presentation form. Fields keep their quotes and escapes. */
export interface Tokens {
  readonly fields: string[];
  /** How many more parentheses it opens than it closes. */
  readonly opens: number;
}

const PIECE = /(?:"(?:[^"\\]|\\.)*"|[^\s"\\;()]|\\.)+|[();"\\]/gs;
const STRING_PART = /\\(\d{3})|\\(.)|"|([^\\"]+)/gsu;
const QUOTED_STRINGS = /^(?:"(?:[^"\\]|\\.)*"\s*)+$/s;
const SECONDS_IN: Record<string, number> = { s: 1, m: 60, h: 3600, d: 86_400, w: 604_800 };

// prettier-ignore
const NAME_FIELDS = new Map<number, readonly number[]>([
  [RR.NS, [0]], [RR.CNAME, [0]], [RR.DNAME, [0]], [RR.PTR, [0]], [RR.NSEC, [0]], [RR.MB, [0]], [RR.MG, [0]],
  [RR.MR, [0]], [RR.MX, [1]], [RR.AFSDB, [1]], [RR.KX, [1]], [RR.RT, [1]], [RR.LP, [1]], [RR.SVCB, [1]],
  [RR.HTTPS, [1]], [RR.SRV, [3]], [RR.NAPTR, [5]], [RR.RRSIG, [7]], [RR.SOA, [0, 1]], [RR.RP, [0, 1]],
  [RR.MINFO, [0, 1]],
]);
// Where a key or a digest starts. Files break these with spaces wherever they like.
// prettier-ignore
const HEX_FROM = new Map<number, number>([
  [RR.DS, 3], [RR.CDS, 3], [RR.DLV, 3], [RR.TLSA, 3], [RR.SMIMEA, 3], [RR.ZONEMD, 3], [RR.SSHFP, 2],
]);
// prettier-ignore
const BASE64_FROM = new Map<number, number>([
  [RR.DNSKEY, 3], [RR.CDNSKEY, 3], [RR.KEY, 3], [RR.CERT, 3], [RR.RRSIG, 8], [RR.DHCID, 0], [RR.OPENPGPKEY, 0],
]);

/** The fields before any comment. */
export function tokenise(line: string): Tokens {
  const fields: string[] = [];
  let opens = 0;
  for (const piece of line.match(PIECE) ?? []) {
    if (piece === ';') break;
    if (piece === '"' || piece === '\\') throw new Malformed(line, 'has an unfinished quotation or escape');
    if (piece === '(') opens++;
    else if (piece === ')') opens--;
    else fields.push(piece);
  }
  return { fields, opens };
}

/** Seconds, which may be written with units as in `1h30m`. */
export function parseDuration(text: string): number {
  if (/^\d+(?:\.0)?$/.test(text)) return Number(text);
  if (!/^(?:\d+[smhdw])+$/i.test(text)) throw new Malformed(text, 'is not a number of seconds');
  const parts = [...text.toLowerCase().matchAll(/(\d+)(\D)/g)];
  return parts.reduce((sum, [, amount, unit]) => sum + Number(amount) * SECONDS_IN[unit!]!, 0);
}

/** Builds the canonical answer from a record's data fields. `qualify` completes a relative name. */
export function answerOf(type: number, data: readonly string[], qualify = (name: string) => name): string {
  if (data.length === 0) throw new Malformed(recordTypes.mnemonic(type), 'is followed by no data');
  if (data[0] === '\\#') return opaque(type, data);
  if (type === RR.TXT) return joinStrings(data);
  const fields = [...data];
  for (const at of NAME_FIELDS.get(type) ?? []) {
    const name = fields[at];
    if (name !== undefined)
      fields[at] = qualify(name)
        .toLowerCase()
        .replace(/(?<=[^.\\])\.$/, '');
  }
  if (type === RR.SOA) {
    if (fields.length !== 7) throw new Malformed(data.join(' '), 'is not the seven fields of an SOA record');
    return [...fields.slice(0, 2), ...fields.slice(2).map(parseDuration)].join(' ');
  }
  const from = HEX_FROM.get(type) ?? BASE64_FROM.get(type);
  if (from !== undefined && fields.length > from) {
    const joined = fields.splice(from).join('');
    fields.push(HEX_FROM.has(type) ? joined.toUpperCase() : joined);
  }
  return fields.join(' ');
}

/** The canonical answer from a tool that gives it in one piece, where TXT may or may not be quoted. */
export function answerIn(typeName: string, text: string): string {
  const type = recordTypes.parse(typeName.trim());
  if (type === RR.A || type === RR.AAAA || type === RR.CNAME || type === RR.NS) return text;
  if (type === RR.TXT) return QUOTED_STRINGS.test(text) ? joinStrings(tokenise(text).fields) : text;
  const fields = text.match(/(?:"(?:[^"\\]|\\.)*"|\S)+/gs) ?? [];
  // Some tools keep only a part of an SOA.
  return type === RR.SOA && fields.length < 7 ? text : answerOf(type, fields);
}

/**
 * Data in RFC 3597's generic form. It is refused for the types whose data can be searched, which need their usual
 * form.
 */
function opaque(type: number, data: readonly string[]): string {
  if (type === RR.TXT || NAME_FIELDS.has(type)) {
    throw new Malformed(
      data.join(' '),
      `is raw bytes: write ${recordTypes.mnemonic(type)} in its usual form`,
    );
  }
  return [...data.slice(0, 2), data.slice(2).join('').toUpperCase()].join(' ').trimEnd();
}

function joinStrings(strings: readonly string[]): string {
  const parts = strings.flatMap((string) =>
    Array.from(requireDecoded(string).matchAll(STRING_PART), ([escape, code, escaped, plain]) => {
      if (Number(code) > 0xff) throw new Malformed(escape, 'is not a byte');
      return code === undefined ? Buffer.from(escaped ?? plain ?? '') : Buffer.of(Number(code));
    }),
  );
  return textOf(Buffer.concat(parts));
}
