import { attempt, parseAddress } from '#net';
import { optionalScalar, optionalTexts, requiredText } from '../../input/json.js';
import { jsonMatches, readJson } from '../../input/json-records.js';
import type { RawProduct } from '../../records/scans.js';
import type { Format } from '../format.js';
import { endpointOf, firstText } from './endpoint.js';

const MARKER_KEYS = ['status_code', 'status-code', 'webserver', 'failed'];

const VERSIONED = /^([^/()]+)\/v?(\d[^\s()]*)(?: (\([^()]*\)))?/;
const NOT_A_PRODUCT = /^(?:|-|n\.?\/?a\.?|none|unknown|unspecified|hidden|hsts|http\/\d)$/i;
/** What the list of technologies calls some servers. */
const SERVER_NAMES = new Map([
  ['apache', 'Apache HTTP Server'],
  ['microsoft-iis', 'IIS'],
  ['microsoft-httpapi', 'Microsoft HTTPAPI'],
]);

/** What `httpx -json` prints. */
export const httpx: Format<'scans'> = {
  name: 'httpx',
  kinds: ['scans'],

  recognises: (sample) =>
    jsonMatches(sample, (entry) => 'url' in entry && MARKER_KEYS.some((key) => key in entry)),

  read: (input, sink) =>
    readJson(input, (entry) => {
      // A probe that failed does not say that the port is closed.
      if (entry.failed === true) return sink.describe({ mayBeEmpty: true });
      const { scheme, host, address, port } = endpointOf(requiredText(entry, 'url').trim());
      // Older versions of httpx put the address in `host`. Newer ones put it in `host_ip`, and the name in `host`.
      const answering =
        firstText(entry, 'host_ip', 'ip') || attempt(parseAddress, firstText(entry, 'host'))?.text;
      sink.scans.port({
        host,
        address: address || (answering ?? ''),
        port: firstText(entry, 'port') || port,
        time: optionalScalar(entry, 'timestamp'),
        protocol: 'tcp',
        open: true,
        service: scheme || firstText(entry, 'scheme'),
        products: webProducts(firstText(entry, 'webserver'), [
          ...optionalTexts(entry, 'tech'),
          ...optionalTexts(entry, 'technologies'),
        ]),
      });
    }),
};

/** The products in a `Server` header and a list of `name:version`, each once. */
function webProducts(server: string, technologies: readonly string[]): RawProduct[] {
  const products = new Map<string, RawProduct>();
  for (const [name, version] of [...inHeader(server), ...technologies.map(splitVersion)]) {
    const product = SERVER_NAMES.get(name.toLowerCase()) ?? name;
    const key = product.toLowerCase();
    if (NOT_A_PRODUCT.test(product) || products.get(key)?.version) continue;
    products.set(key, { type: 'application', vendor: '', product, version });
  }
  return [...products.values()];
}

function inHeader(server: string): [string, string][] {
  // A name may have spaces, so only a version or a note ends a product.
  return server
    .replace(/\s+/g, ' ')
    .split(/(?<=\)|\/\S{1,64}) (?!\()/)
    .map((part) => {
      const [, name, version, note] = VERSIONED.exec(part) ?? [];
      if (name === undefined) return [part.split('(', 1)[0]!.trim(), ''];
      return [name, note ? `${version} ${note}` : version!];
    });
}

function splitVersion(technology: string): [string, string] {
  const [, name = technology, version = ''] = /^(.+):v?(\d[^:]*)$/.exec(technology) ?? [];
  return [name.trim(), version.trim()];
}
