import { formatTime, parseAddress, recordTypes, RR } from '#net';
import { type ByteReader, WireError } from './byte-reader.js';
import { quoted, textOf } from './text.js';

const ipv4 = (data: ByteReader): string => data.bytes(4).join('.');
const ipv6 = (data: ByteReader): string =>
  Array.from({ length: 8 }, () => data.number(2).toString(16)).join(':');

const KEYS = ['mandatory', 'alpn', 'no-default-alpn', 'port', 'ipv4hint', 'ech', 'ipv6hint', 'dohpath'];
const keyName = (key: number): string => KEYS[key] ?? `key${key}`;

type Field = (data: ByteReader) => string | number;

const u8: Field = (data) => data.number(1);
const u16: Field = (data) => data.number(2);
const u32: Field = (data) => data.number(4);
const name: Field = (data) => data.name();
const string: Field = (data) => quoted(data.counted());
const lastString: Field = (data) => quoted(data.bytes());
const tag: Field = (data) => quoted(data.counted()).slice(1, -1);
const hex = (data: ByteReader): string => data.bytes().toString('hex').toUpperCase();
const base64: Field = (data) => data.bytes().toString('base64');
const salt: Field = (data) => hex(data.part(data.number(1))) || '-';
const covered: Field = (data) => recordTypes.mnemonic(data.number(2));
const moment: Field = (data) => formatTime(data.number(4)).replace(/\D/g, '');
const text: Field = (data) => textOf(Buffer.concat(data.each(() => data.counted())));

function many(field: Field): Field {
  return (data) => data.each(() => field(data)).join(' ');
}

/** One window of the type bitmap of RFC 4034. */
function typeWindow(data: ByteReader): string {
  const first = data.number(1) * 256;
  const types = [...data.counted()].flatMap((byte, index) =>
    [0, 1, 2, 3, 4, 5, 6, 7].filter((bit) => byte & (0x80 >> bit)).map((bit) => first + index * 8 + bit),
  );
  return types.map((type) => recordTypes.mnemonic(type)).join(' ');
}

function base32Hex(data: ByteReader): string {
  const bits = Array.from(data.counted(), (byte) => byte.toString(2).padStart(8, '0')).join('');
  return bits.replace(/.{1,5}/g, (digit) => parseInt(digit.padEnd(5, '0'), 2).toString(32)).toUpperCase();
}

// prettier-ignore
const SHAPES: [types: number[], fields: Field[]][] = [
  [[RR.A], [ipv4]],
  [[RR.AAAA], [ipv6]],
  [[RR.NS, RR.CNAME, RR.DNAME, RR.PTR, RR.MB, RR.MD, RR.MF, RR.MG, RR.MR], [name]],
  [[RR.MX, RR.AFSDB, RR.KX, RR.RT], [u16, name]],
  [[RR.SRV], [u16, u16, u16, name]],
  [[RR.SOA], [name, name, u32, u32, u32, u32, u32]],
  [[RR.TXT], [text]],
  [[RR.SPF, RR.HINFO], [many(string)]],
  [[RR.RP, RR.MINFO], [name, name]],
  [[RR.NAPTR], [u16, u16, string, string, string, name]],
  [[RR.CAA], [u8, tag, lastString]],
  [[RR.URI], [u16, u16, lastString]],
  [[RR.DS, RR.CDS, RR.DLV], [u16, u8, u8, hex]],
  [[RR.DNSKEY, RR.CDNSKEY, RR.KEY], [u16, u8, u8, base64]],
  [[RR.RRSIG], [covered, u8, u8, u32, moment, moment, u16, name, base64]],
  [[RR.NSEC], [name, many(typeWindow)]],
  [[RR.NSEC3], [u8, u8, u16, salt, base32Hex, many(typeWindow)]],
  [[RR.NSEC3PARAM], [u8, u8, u16, salt]],
  [[RR.SSHFP], [u8, u8, hex]],
  [[RR.TLSA, RR.SMIMEA], [u8, u8, u8, hex]],
  [[RR.ZONEMD], [u32, u8, u8, hex]],
  [[RR.OPENPGPKEY, RR.DHCID], [base64]],
  [[RR.SVCB, RR.HTTPS], [u16, name, many(serviceParameter)]],
];
const LAYOUTS = new Map(SHAPES.flatMap(([types, fields]) => types.map((type) => [type, fields] as const)));

/** A record's data in presentation form, or in that of RFC 3597 where its layout is not known. */
export function presentation(type: number, data: ByteReader): string {
  const fields = LAYOUTS.get(type);
  if (!fields) {
    const digits = hex(data);
    return `\\# ${digits.length / 2} ${digits}`.trimEnd();
  }
  const values = fields.map((field) => field(data));
  if (!data.done) throw new WireError('it has bytes to spare');
  return values.filter((value) => value !== '').join(' ');
}

/** One parameter of an SVCB or HTTPS record (RFC 9460). */
function serviceParameter(data: ByteReader): string {
  const key = keyName(data.number(2));
  const value = data.part(data.number(2));
  return value.done ? key : `${key}=${value.each(() => itemOf(key, value)).join(',')}`;
}

function itemOf(key: string, value: ByteReader): string {
  switch (key) {
    case 'mandatory':
      return keyName(value.number(2));
    case 'alpn':
      return quoted(value.counted()).slice(1, -1).replaceAll(' ', '\\032').replaceAll(',', '\\\\,');
    case 'port':
      return String(value.number(2));
    case 'ipv4hint':
      return ipv4(value);
    case 'ech':
      return value.bytes().toString('base64');
    case 'ipv6hint':
      return parseAddress(ipv6(value)).text;
    default:
      return quoted(value.bytes());
  }
}
