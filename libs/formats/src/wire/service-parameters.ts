import { parseAddress } from '#net';
import type { Cursor } from './cursor.js';
import { quoted } from './text.js';

export const ipv4 = (data: Cursor): string => data.bytes(4).join('.');
export const ipv6 = (data: Cursor): string =>
  Array.from({ length: 8 }, () => data.number(2).toString(16)).join(':');

const KEYS = ['mandatory', 'alpn', 'no-default-alpn', 'port', 'ipv4hint', 'ech', 'ipv6hint', 'dohpath'];
const keyName = (key: number): string => KEYS[key] ?? `key${key}`;

/** One parameter of an SVCB or HTTPS record (RFC 9460). */
export function serviceParameter(data: Cursor): string {
  const key = keyName(data.number(2));
  const value = data.part(data.number(2));
  return value.done ? key : `${key}=${value.each(() => itemOf(key, value)).join(',')}`;
}

function itemOf(key: string, value: Cursor): string {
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
