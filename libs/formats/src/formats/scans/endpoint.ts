import { attempt, Malformed, parseAddress } from '#net';
import { type JsonObject, optionalText } from '../../input/json.js';

const LOCATION =
  /^(?:(?<scheme>[a-z][a-z\d+.-]*):\/\/)?(?:[^/?#@]*@)?(?:\[(?<literal>[^\]]+)\]|(?<name>[^/?#:]+))(?::(?<port>\d+))?(?:[/?#]|$)/i;
const USUAL_PORTS = new Map([
  ['http', '80'],
  ['https', '443'],
]);

/** A scanner's target. It has a host or an address, not both, and a part that is not stated is empty. */
interface Endpoint {
  readonly scheme: string;
  readonly host: string;
  readonly address: string;
  readonly port: string;
}

/** Splits a URL, a `host:port` or a bare host. `URL` would not do: it reads `10.1` as an address. */
export function endpointOf(text: string): Endpoint {
  if (attempt(parseAddress, text)) return { scheme: '', host: '', address: text, port: '' };
  const parts = LOCATION.exec(text)?.groups;
  if (!parts) throw new Malformed(text, 'is neither a URL nor a host');
  const scheme = parts.scheme?.toLowerCase() ?? '';
  const port = parts.port ?? USUAL_PORTS.get(scheme) ?? '';
  const name = (parts.literal ?? parts.name!).toLowerCase().replace(/\.$/, '');
  return parts.literal || /^[\d.]+$/.test(name)
    ? { scheme, host: '', address: name, port }
    : { scheme, host: name, address: '', port };
}

/** The value of the first of these keys that has one, or an empty string. */
export function firstText(entry: JsonObject, ...keys: string[]): string {
  return keys.map((key) => optionalText(entry, key)?.trim()).find(Boolean) ?? '';
}
