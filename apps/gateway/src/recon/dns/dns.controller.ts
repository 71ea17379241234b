import { Controller, Get, Param } from '@nestjs/common';
import { z } from 'zod';
import { RecordFilter, type ScanResponse } from '#contracts/subdomains/v1/records';
import { parseDomain, parseRecordQuery } from '#net';
import { Failure } from '#runtime';
import { Access } from '../../access/access-rule.js';
import { scopeOf } from '../../access/caller.js';
import { Backends } from '../../backends/backends.js';
import { CurrentExchange, Exchange } from '../../http/exchange.js';
import { flag, parseParameters, parsePathPart, text, time, wholeNumber } from '../../http/parameters.js';
import { Area, Describe } from '../../openapi/describe.js';
import { recordTypeList } from '../../passive-dns/parameters.js';
import { asked, type Envelope, envelope } from '../envelope.js';
import { renderCertificate, renderRecord } from './record-rendering.js';

const MAX_PAGE = 100_000;

const dnsQuery = z.strictObject({
  type: recordTypeList.describe('Record types.'),
  since: time.optional().describe('Only records seen at or after this time, as Unix seconds or ISO 8601.'),
  until: time.optional().describe('Only records seen at or before this time, as Unix seconds or ISO 8601.'),
  aggregate: flag.default(true).describe("False gives each customer's records separately."),
  limit: wholeNumber(1, MAX_PAGE).default(1000).describe('Records on a page.'),
  cursor: text.default('').describe('The `_meta.next_cursor` of the previous page.'),
});

const certificatesQuery = z.strictObject({
  limit: wholeNumber(1, MAX_PAGE).default(1000).describe('Records on a page.'),
  cursor: wholeNumber(0, Number.MAX_SAFE_INTEGER)
    .default(0)
    .describe('The `_meta.next_cursor` of the previous page.'),
});

@Controller('v1')
@Area('DNS records')
@Access('anonymous')
export class DnsController {
  constructor(private readonly backends: Backends) {}

  @Get(['dns/:query', 'dns/:query/:length'])
  @Describe('Find the records of a name, *.name, address or CIDR', { query: dnsQuery, reply: 'dnsRecords' })
  async records(
    @Param() path: { query: string; length?: string },
    @CurrentExchange() exchange: Exchange,
  ): Promise<Envelope> {
    const given = path.length === undefined ? path.query : `${path.query}/${path.length}`;
    asked(exchange, 'search_dns', { query: given });
    const parsed = parsePathPart(parseRecordQuery, given);
    const canonical = typeof parsed === 'string' ? parsed : parsed.text;
    const { limit, cursor, ...bounds } = parseParameters(dnsQuery, exchange.request.query);
    const query = asked(exchange, 'search_dns', {
      query: given.includes('/') ? canonical : canonical.replace(/\/\d+$/, ''),
      ...bounds,
    });

    // To the service 0 is no bound.
    const until = bounds.until === undefined ? 0 : Math.max(bounds.until, 1);
    const filter = RecordFilter.create({
      types: bounds.type,
      since: bounds.since,
      until,
      separate: !bounds.aggregate,
    });
    const request = {
      query: canonical,
      prefixes: [],
      scope: scopeOf(exchange.caller),
      filter,
      limit,
      cursor,
    };
    const chunks: ScanResponse[] = await Array.fromAsync(
      this.backends.records.scan(request, exchange.context),
    );
    const { total = null, cursor: next } = chunks.at(-1)!;
    if (total === 0) throw new Failure('not_found', `no record matches ${canonical}`);
    const records = chunks.flatMap((chunk) => chunk.records.map(renderRecord));
    return envelope(exchange, query, { records }, { total, next_cursor: next || null });
  }

  @Get('certificates/:domain')
  @Describe("List a domain's certificates", { query: certificatesQuery, reply: 'certificates' })
  async certificates(
    @Param('domain') given: string,
    @CurrentExchange() exchange: Exchange,
  ): Promise<Envelope> {
    asked(exchange, 'search_certificates', { domain: given });
    const domain = parsePathPart(parseDomain, given);
    const query = asked(exchange, 'search_certificates', { domain });
    const { limit, cursor } = parseParameters(certificatesQuery, exchange.request.query);
    // This route's cursor is published as an integer, so it is an offset rather than the service's own cursor.
    const request = { domain, scope: scopeOf(exchange.caller), organisations: [], limit, offset: cursor };
    const chunks = await Array.fromAsync(this.backends.records.listCertificates(request, exchange.context));
    const { total, cursor: next } = chunks.at(-1)!;
    if (total === 0) throw new Failure('not_found', `no certificate holds a name in ${domain}`);
    const records = chunks.flatMap(({ certificates }) => certificates.map(renderCertificate));
    return envelope(
      exchange,
      query,
      { records },
      { total, next_cursor: next ? String(cursor + limit) : null },
    );
  }
}
