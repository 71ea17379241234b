import { isAbsolute } from 'node:path';
import { type Owner, Tlp } from '#contracts/tenancy/v1/tenancy';
import {
  attempt,
  contains,
  parseAddress,
  parseCustomer,
  parsePrefix,
  parseSourceName,
  type Prefix,
  unmapped,
} from '#net';
import { listSetting, messageOf, StartupError, textSetting } from '#runtime';
import { ownerFrom, parseTlp } from '#tenancy';

const LOOPBACK = ['127.0.0.0/8', '::1/128'].map((text) => parsePrefix(text));

export interface DnstapSettings {
  readonly listen: { readonly path: string } | { readonly host: string; readonly port: number };
  /** The addresses that may connect over TCP. */
  readonly allowed: readonly Prefix[];
  readonly owner: Owner;
  /** The source that the records are stored under. */
  readonly source: string;
}

/** Returns undefined if the listener is turned off. */
export function dnstapSettings(): DnstapSettings | undefined {
  const listen = parsedSetting('RECON_DNSTAP_LISTEN', parseListen);
  if (!listen) return undefined;
  const allowed = listSetting('RECON_DNSTAP_ALLOW', parsePrefix);
  if ('host' in listen && allowed.length === 0 && !isAmong(LOOPBACK, listen.host)) {
    throw new StartupError(
      'RECON_DNSTAP_LISTEN is beyond loopback, and dnstap has no authentication: list its senders in RECON_DNSTAP_ALLOW',
    );
  }
  const owner = ownerFrom({
    customer: parsedSetting('RECON_DNSTAP_CUSTOMER', parseCustomer) ?? '',
    tlp: parsedSetting('RECON_DNSTAP_TLP', parseTlp) ?? Tlp.UNSPECIFIED,
  });
  const source = parsedSetting('RECON_DNSTAP_SOURCE', parseSourceName) ?? 'dnstap';
  return { listen, allowed: allowed.length > 0 ? allowed : LOOPBACK, owner, source };
}

export function isAmong(prefixes: readonly Prefix[], host: string): boolean {
  const address = attempt(parseAddress, host);
  return address !== undefined && prefixes.some((prefix) => contains(prefix, unmapped(address)));
}

function parseListen(text: string): DnstapSettings['listen'] {
  if (isAbsolute(text)) return { path: text };
  const [, name = '', port] = /^\[?(.+?)\]?:(\d+)$/.exec(text) ?? [];
  const host = name === 'localhost' ? '127.0.0.1' : name;
  if (attempt(parseAddress, host) && Number(port) > 0 && Number(port) < 65_536)
    return { host, port: Number(port) };
  throw new Error('must be an address and port, such as 127.0.0.1:6000, or the absolute path of a socket');
}

function parsedSetting<T>(name: string, parse: (text: string) => T): T | undefined {
  const text = textSetting(name);
  try {
    return text === '' ? undefined : parse(text);
  } catch (error) {
    throw new StartupError(`${name}: ${messageOf(error)}`);
  }
}
