import { Controller } from '@nestjs/common';
import type * as api from '#api';
import { Role } from '#contracts/ratelimit/v1/ratelimit';
import { type ExportRequest, RecordFilter } from '#contracts/subdomains/v1/records';
import { Failure, type RequestContext } from '#runtime';
import { scopeOf } from '../../access/caller.js';
import { Backends } from '../../backends/backends.js';
import { untilBound } from '../../backends/record-finder.js';
import type { Exchange } from '../../http/exchange.js';
import { type Lines, streamLines } from '../../http/ndjson.js';
import type { Input, RequestParser } from '../../http/parameters.js';
import { Route } from '../../http/route.js';
import { renderCof } from '../../passive-dns/rendering.js';
import { envelope } from '../envelope.js';
import { renderCertificate, renderExportedName, renderExportedRecord, renderRecord } from './rendering.js';

@Controller()
export class DnsController {
  constructor(private readonly backends: Backends) {}

  @Route('GET /v1/dns/{query}')
  async records(
    exchange: Exchange,
    { path, query }: Input<'GET /v1/dns/{query}'>,
  ): Promise<api.Envelope<api.DnsRecord>> {
    const { canonical, echoed } = path.query;
    const { limit, cursor, ...filters } = query;
    exchange.echo({ query: echoed, ...filters });

    const filter = RecordFilter.create({
      types: filters.type,
      since: filters.since,
      until: untilBound(filters.until),
      separate: !filters.aggregate,
    });
    const request = {
      query: canonical,
      prefixes: [],
      scope: scopeOf(exchange.caller),
      filter,
      limit,
      cursor,
    };
    const chunks = await Array.fromAsync(this.backends.records.scan(request, exchange.context));
    const { total = null, cursor: next } = chunks.at(-1)!;
    if (total === 0) throw new Failure('not_found', `no record matches ${canonical}`);
    const records = chunks.flatMap((chunk) => chunk.records.map(renderRecord));
    return envelope(exchange, records, { total, next_cursor: next || null });
  }

  @Route('GET /v1/certificates/{domain}', readEchoingDomain)
  async certificates(
    exchange: Exchange,
    { path: { domain }, query: { limit, cursor } }: Input<'GET /v1/certificates/{domain}'>,
  ): Promise<api.Envelope<api.Certificate>> {
    // This route's cursor is published as an integer, so it is an offset rather than the service's own cursor.
    const request = { domain, scope: scopeOf(exchange.caller), organisations: [], limit, offset: cursor };
    const chunks = await Array.fromAsync(this.backends.records.listCertificates(request, exchange.context));
    const { total, cursor: next } = chunks.at(-1)!;
    if (total === 0) throw new Failure('not_found', `no certificate holds a name in ${domain}`);
    const records = chunks.flatMap(({ certificates }) => certificates.map(renderCertificate));
    return envelope(exchange, records, { total, next_cursor: next ? String(cursor + limit) : null });
  }

  /** Plain COF has no place for an error, so an export that fails breaks its connection rather than ending. */
  @Route('GET /v1/export')
  export(exchange: Exchange, { query: { full } }: Input<'GET /v1/export'>): Promise<Lines<api.ExportLine>> {
    if (full && exchange.caller.role !== Role.ADMIN)
      throw new Failure('forbidden', 'a full export needs a key with the admin role');
    const request = { full, scope: full ? scopeOf(exchange.caller) : undefined };
    const transfer = exchange.transfer();
    return streamLines(exchange, transfer, this.exportBatches(request, transfer));
  }

  private async *exportBatches(
    request: ExportRequest,
    context: RequestContext,
  ): AsyncGenerator<api.ExportLine[]> {
    for await (const { records, names } of this.backends.records.export(request, context)) {
      yield [
        ...records.map(request.full ? renderExportedRecord : renderCof),
        ...names.map(renderExportedName),
      ];
    }
  }
}

/** An error in this route's query string echoes the domain in its canonical form, and not as it was sent. */
function readEchoingDomain(
  request: RequestParser<'GET /v1/certificates/{domain}'>,
): Promise<Input<'GET /v1/certificates/{domain}'>> {
  request.exchange.echo(request.path());
  return request.all();
}
