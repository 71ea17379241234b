import { Controller } from '@nestjs/common';
import type * as api from '#api';
import type { ImportOptions, ImportRequest, ImportResponse } from '#contracts/collector/v1/collector';
import { customerFor } from '../../access/caller.js';
import { Backends } from '../../backends/backends.js';
import { bodyOf, bytesBodyOf } from '../../http/body.js';
import type { Exchange } from '../../http/exchange.js';
import type { Input } from '../../http/parameters.js';
import { Route } from '../../http/route.js';
import { envelope } from '../envelope.js';
import { importOptionsOf } from './import-options.js';

/** Imports files: uploaded whole, fetched from a URL, or sent in parts as they grow. */
@Controller()
export class ImportsController {
  constructor(private readonly backends: Backends) {}

  /** The body is the file, which goes on to the collector as it arrives. */
  @Route('POST /v1/imports')
  async import(
    exchange: Exchange,
    { query }: Input<'POST /v1/imports'>,
  ): Promise<api.Envelope<api.ImportReport>> {
    const options = importOptionsOf(query, exchange.caller);
    const report = await this.backends.collector.import(messagesOf(options, exchange), exchange.upload());
    return envelope(exchange, [renderReport(report)]);
  }

  @Route('POST /v1/imports/url')
  async importUrl(
    exchange: Exchange,
    { query, body }: Input<'POST /v1/imports/url'>,
  ): Promise<api.Envelope<api.ImportReport>> {
    const request = { url: body.url, options: importOptionsOf(query, exchange.caller) };
    const { report } = await this.backends.sources.importUrl(request, exchange.unbounded());
    return envelope(exchange, [renderReport(report!)]);
  }

  @Route('GET /v1/streams/{stream}')
  async cursor(
    exchange: Exchange,
    { path, query }: Input<'GET /v1/streams/{stream}'>,
  ): Promise<api.Envelope<api.StreamCursor>> {
    const request = { stream: path.stream, customer: customerFor(exchange.caller, query.customer) };
    const { cursor } = await this.backends.collector.getCursor(request, exchange.context);
    return envelope(exchange, [{ cursor }]);
  }

  @Route('POST /v1/streams/{stream}')
  async append(
    exchange: Exchange,
    { path, query }: Input<'POST /v1/streams/{stream}'>,
  ): Promise<api.Envelope<api.AppendReport>> {
    const options = importOptionsOf(query, exchange.caller);
    const content = await bytesBodyOf(exchange);
    const request = { stream: path.stream, from: query.from, to: query.to, options, content };
    const { format, accepted, skipped, problems, added, warnings } = await this.backends.collector.append(
      request,
      exchange.context,
    );
    return envelope(exchange, [{ format, accepted, skipped, problems, added, warnings }]);
  }
}

export function renderReport(report: ImportResponse): api.ImportReport {
  const { id, format, accepted, skipped, problems, added, retired, source, truncated, warnings } = report;
  return {
    id: id || undefined,
    format,
    accepted,
    skipped,
    problems,
    added,
    retired,
    source: source || undefined,
    truncated,
    warnings,
  };
}

async function* messagesOf(options: ImportOptions, exchange: Exchange): AsyncGenerator<ImportRequest> {
  yield { options, content: Buffer.alloc(0) };
  for await (const content of bodyOf(exchange)) yield { options: undefined, content };
}
