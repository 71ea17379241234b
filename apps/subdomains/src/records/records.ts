import { Injectable } from '@nestjs/common';
import {
  type ExportRequest,
  type ExportResponse,
  type FindRequest,
  type FindResponse,
  type ListCertificatesRequest,
  type ListCertificatesResponse,
  type LookupRequest,
  type LookupResponse,
  RecordFilter,
  type ScanRequest,
  type ScanResponse,
} from '#contracts/subdomains/v1/records';
import type { CertificateName } from '#contracts/subdomains/v1/subdomains';
import { keyOf, outermost, parseDomain, parsePrefix } from '#net';
import { CHUNK_RECORDS, chunksOf, invalidField, parseEach, parseField, type RequestContext } from '#runtime';
import { scopeFrom } from '#tenancy';
import { Certificates, cursorAfter } from '../storage/certificates.js';
import { RecordLookups } from '../storage/record-lookups.js';
import { cursorAt, type Position, positionIn, RecordScans } from '../storage/record-scans.js';
import { bytesOf } from '../storage/record-sql.js';
import { StoredNames } from '../storage/stored-names.js';
import { type Selection, selectionFrom } from './filter.js';
import { type Extent, parseExtent, parseTerm } from './term.js';

const MAX_QUERIES = 1000;
const MAX_PREFIXES = 100_000;
const MOST_TO_COUNT = 100_000;

/** Answers passive DNS queries, in messages of bounded size. */
@Injectable()
export class Records {
  constructor(
    private readonly lookups: RecordLookups,
    private readonly scans: RecordScans,
    private readonly names: StoredNames,
    private readonly certificates: Certificates,
  ) {}

  async lookup(request: LookupRequest, context: RequestContext): Promise<LookupResponse> {
    if (request.queries.length > MAX_QUERIES)
      throw invalidField('queries', `has more than ${MAX_QUERIES} items`);
    const terms = parseEach('queries', request.queries, parseTerm);
    const window = { offset: request.offset, limit: request.limit || Infinity };
    return { results: await this.lookups.many(terms, selectionFrom(request), window, context) };
  }

  async *find(request: FindRequest, context: RequestContext): AsyncGenerator<FindResponse> {
    const term = parseField('query', parseTerm, request.query);
    const window = { offset: request.offset, limit: request.limit || Infinity };
    for await (const { total, records } of this.lookups.one(term, selectionFrom(request), window, context)) {
      if (records.length === 0) yield { total, records };
      for (const chunk of chunksOf(records, bytesOf)) yield { total, records: chunk };
    }
  }

  async *scan(request: ScanRequest, context: RequestContext): AsyncGenerator<ScanResponse> {
    const extent = extentFrom(request);
    const selection = selectionFrom(request);
    const after = positionIn(request.cursor);
    let returned = 0;
    let cursor = '';
    for await (const chunk of this.walk(extent, selection, after, request.limit || Infinity, context)) {
      returned += chunk.records.length;
      ({ cursor } = chunk);
      yield chunk;
    }
    const isWhole = !after && cursor === '';
    yield {
      records: [],
      cursor,
      total: isWhole ? returned : await this.scans.count(extent, selection, MOST_TO_COUNT, context),
    };
  }

  async *export({ scope, full }: ExportRequest, context: RequestContext): AsyncGenerator<ExportResponse> {
    const selection = selectionFrom({ scope, filter: RecordFilter.create({ separate: full }) });
    for await (const { records } of this.walk(
      { kind: 'everything' },
      selection,
      undefined,
      Infinity,
      context,
    )) {
      yield { records, names: [] };
    }
    if (full)
      for await (const names of this.names.all(selection.scope, context)) yield { records: [], names };
  }

  async *listCertificates(
    { scope, domain, organisations, limit = 0, cursor = '', offset = 0 }: ListCertificatesRequest,
    context: RequestContext,
  ): AsyncGenerator<ListCertificatesResponse> {
    const key = domain === '' ? undefined : keyOf(parseField('domain', parseDomain, domain));
    const filter = { domain: key, organisations, scope: scopeFrom(scope) };
    // Reading one more than the limit shows whether there is a next page.
    const range = { cursor, offset, limit: limit === 0 ? undefined : limit + 1 };
    let read = 0;
    let last: CertificateName | undefined;
    for await (const batch of this.certificates.list(filter, range, context)) {
      const wanted = limit === 0 ? batch : batch.slice(0, limit - read);
      read += batch.length;
      last = wanted.at(-1) ?? last;
      for (const certificates of chunksOf(wanted, (one) => one.issuer.length + one.organisation.length))
        yield { certificates };
    }
    if (limit === 0) return;

    const end = { certificates: [], cursor: read > limit ? cursorAfter(last!) : '' };
    if (cursor !== '') yield end;
    else if (offset === 0 && read <= limit) yield { ...end, total: read };
    else yield { ...end, total: await this.certificates.count(filter, context) };
  }

  private async *walk(
    extent: Extent,
    selection: Selection,
    after: Position | undefined,
    limit: number,
    context: RequestContext,
  ): AsyncGenerator<ScanResponse> {
    for (let left = limit, hasMore = true; left > 0 && hasMore;) {
      // One more than is wanted shows whether a cursor is needed.
      const size = Math.min(left, CHUNK_RECORDS);
      const found = await this.scans.page(extent, selection, after, size + 1, context);
      for (const chunk of chunksOf(found.slice(0, size), ({ record }) => bytesOf(record))) {
        after = chunk.at(-1)!.position;
        yield {
          records: chunk.map(({ record }) => record),
          cursor: chunk.at(-1) === found.at(-1) ? '' : cursorAt(after),
        };
      }
      hasMore = found.length > size;
      left -= size;
    }
  }
}

function extentFrom({ query, prefixes }: ScanRequest): Extent {
  if (prefixes.length === 0) return parseField('query', parseExtent, query);
  if (query !== '') throw invalidField('prefixes', 'cannot be given with a query');
  if (prefixes.length > MAX_PREFIXES) throw invalidField('prefixes', `has more than ${MAX_PREFIXES} items`);
  return { kind: 'prefixes', prefixes: outermost(parseEach('prefixes', prefixes, parsePrefix)) };
}
