// `npm run check:types` compiles this file, and nothing runs it. Each @ts-expect-error fails if its line compiles.
import type * as api from '#api';
import type { Client } from '#api/http';
import type { Exchange } from '../../apps/gateway/src/http/exchange.js';
import type { Lines } from '../../apps/gateway/src/http/ndjson.js';
import type { Input } from '../../apps/gateway/src/http/parameters.js';
import type { Payload } from '../../apps/gateway/src/http/payload.js';
import { Route } from '../../apps/gateway/src/http/route.js';
import type { FormattedPage } from '../../apps/gateway/src/attribution/replies.js';

declare function some<T>(): T;

export class Handlers {
  @Route('GET /v1/keys/{id}')
  right(_exchange: Exchange, _input: Input<'GET /v1/keys/{id}'>): api.Envelope<api.Key> {
    return some();
  }

  // @ts-expect-error The records are of another route.
  @Route('GET /v1/keys')
  otherRecords(): api.Envelope<api.Watch> {
    return some();
  }

  // @ts-expect-error The records lack a key.
  @Route('POST /v1/keys')
  missingKey(): Promise<api.Envelope<api.Key>> {
    return some();
  }

  // @ts-expect-error The rows are of another route, though `fields` makes every key optional.
  @Route('GET /ratings/v1/companies/{guid}/assets')
  otherRows(): FormattedPage<api.Finding> {
    return some();
  }

  // @ts-expect-error The route has a reply.
  @Route('GET /v1/feeds')
  nothing(): void {}

  // @ts-expect-error The route has no reply.
  @Route('DELETE /ratings/v1/companies/{guid}')
  async something(): Promise<api.Company> {
    return some();
  }

  // @ts-expect-error The route has no NDJSON.
  @Route('GET /v1/dns/{query}')
  lines(): Lines<api.DnsRecord> {
    return some();
  }

  // @ts-expect-error The lines are of another route.
  @Route('GET /v1/export')
  otherLines(): Lines<api.DiscoveryLine> {
    return some();
  }

  // @ts-expect-error The route has no such media type.
  @Route('GET /metrics')
  otherMediaType(): Payload<'text/csv'> {
    return some();
  }

  // @ts-expect-error The input is of another route.
  @Route('GET /v1/keys/{id}')
  otherInput(_exchange: Exchange, _input: Input<'POST /v1/keys'>): api.Envelope<api.Key> {
    return some();
  }
}

export async function calls(client: Client): Promise<unknown[]> {
  const path = { address: '192.0.2.1' };
  const address = await client.record('GET /v1/ip/{address}', {
    path,
    query: { at: '2024-03-01', limit: 5 },
  });
  const assets = await client.request('GET /ratings/v1/companies/{guid}/assets', { path: { guid: 'a' } });
  const stream = client.stream('POST /v1/subdomains/{domain}', { path: { domain: 'example.com' } });
  const [name] = await Array.fromAsync(stream);
  return [
    address.contacts[0]!.reason satisfies string,
    assets.results[0]!.tags satisfies string[],
    name!.ipv4[0]!.address satisfies string,
    stream.meta.partial satisfies string[],
    client.send('GET /ratings/v2/portfolio', { query: { format: 'csv', fields: 'name' } }),
    client.request('GET /global-irt/v1/teams', { query: { 'country-code': 'NL' } }),
    client.request('POST /ratings/v1/companies', { body: { name: 'Example', domains: ['example.com'] } }),
    client.request('POST /v1/imports', { query: { format: 'cof' }, file: '' }),
    // @ts-expect-error An address has no such key.
    address.routes,
    // @ts-expect-error There is no such route.
    client.request('GET /v1/nothing'),
    // @ts-expect-error The path's parameter is missing.
    client.request('GET /v1/ip/{address}'),
    // @ts-expect-error The route has no such parameter.
    client.request('GET /v1/ip/{address}', { path, query: { limt: 5 } }),
    // @ts-expect-error A limit is a number.
    client.request('GET /v1/ip/{address}', { path, query: { limit: 'five' } }),
    // @ts-expect-error The query string lacks `before`.
    client.request('POST /v1/prune', { query: { dry_run: true } }),
    // @ts-expect-error There is no such role.
    client.request('POST /v1/keys', { body: { name: 'a', role: 'root' } }),
    // @ts-expect-error The file is missing.
    client.request('POST /v1/imports'),
    // @ts-expect-error A scheduled source does not take this import option.
    client.request('POST /v1/sources', { body: { name: 'a', url: 'b', at: 1 } }),
    // @ts-expect-error CSV is not the reply that the type describes.
    client.request('GET /ratings/v2/portfolio', { query: { format: 'csv' } }),
    // @ts-expect-error The route has no JSON.
    client.request('GET /v1/export'),
    // @ts-expect-error The route's lines have no last one that says whether they are complete.
    client.stream('GET /v1/export'),
  ];
}
