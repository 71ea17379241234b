import { attempt, parseAddress } from '#net';
import { listAt, scalarIn, textIn } from '../../input/json-fields.js';
import { readJson, showsJson } from '../../input/json-records.js';
import type { Format } from '../format.js';
import { endpointOf, firstText } from './endpoint.js';
import { webProducts } from './web-products.js';

const MARKS = ['status_code', 'status-code', 'webserver', 'failed'];

/** What `httpx -json` prints. */
export const httpx: Format<'scans'> = {
  name: 'httpx',
  gives: ['scans'],

  recognises: (sample) => showsJson(sample, (entry) => 'url' in entry && MARKS.some((key) => key in entry)),

  read: (input, sink) =>
    readJson(input, (entry) => {
      // A probe that failed does not say that the port is closed.
      if (entry.failed === true) return sink.describe({ mayBeEmpty: true });
      const { scheme, host, address, port } = endpointOf(textIn(entry, 'url').trim());
      // `host` was the address until `host_ip` came, and is now the name.
      const answering =
        firstText(entry, 'host_ip', 'ip') || attempt(parseAddress, firstText(entry, 'host'))?.text;
      sink.scans.port({
        host,
        address: address || (answering ?? ''),
        port: firstText(entry, 'port') || port,
        time: scalarIn(entry, 'timestamp'),
        protocol: 'tcp',
        open: true,
        service: scheme || firstText(entry, 'scheme'),
        products: webProducts(firstText(entry, 'webserver'), [
          ...listAt(entry, 'tech'),
          ...listAt(entry, 'technologies'),
        ]),
      });
    }),
};
