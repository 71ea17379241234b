import { Controller } from '@nestjs/common';
import type * as api from '#api';
import type { Source, SourceRun } from '#contracts/collector/v1/sources';
import { Backends } from '../../backends/backends.js';
import type { Exchange } from '../../http/exchange.js';
import type { Input } from '../../http/parameters.js';
import { Route } from '../../http/route.js';
import { envelope } from '../envelope.js';
import { importOptionsOf } from './import-options.js';
import { renderReport } from './imports.controller.js';

type Sources = api.Envelope<api.Source>;

@Controller()
export class SourcesController {
  constructor(private readonly backends: Backends) {}

  @Route('GET /v1/sources')
  async list(exchange: Exchange): Promise<Sources> {
    const { sources } = await this.backends.sources.listSources({}, exchange.context);
    return envelope(exchange, sources.map(renderSource));
  }

  @Route('POST /v1/sources')
  async add(exchange: Exchange, { body }: Input<'POST /v1/sources'>): Promise<Sources> {
    const request = {
      name: body.name,
      url: body.url,
      intervalSeconds: body.interval ?? 0,
      // Its runs are Recon's own imports, and not those of the key that added it.
      options: { ...importOptionsOf(body, exchange.caller), requester: undefined },
      directory: body.directory,
      ct: body.ct ? { watchedOnly: body.watched_only, fromStart: body.from_start } : undefined,
    };
    const { source } = await this.backends.sources.addSource(request, exchange.context);
    return envelope(exchange, [renderSource(source!)]);
  }

  @Route('POST /v1/sources/enable')
  async enable(exchange: Exchange, { body }: Input<'POST /v1/sources/enable'>): Promise<Sources> {
    const { sources } = await this.backends.sources.enableSources(body, exchange.context);
    return envelope(exchange, sources.map(renderSource));
  }

  @Route('POST /v1/sources/disable')
  async disable(exchange: Exchange, { body }: Input<'POST /v1/sources/disable'>): Promise<Sources> {
    const { sources } = await this.backends.sources.disableSources(body, exchange.context);
    return envelope(exchange, sources.map(renderSource));
  }

  @Route('POST /v1/sources/{name}/run')
  async run(
    exchange: Exchange,
    { path }: Input<'POST /v1/sources/{name}/run'>,
  ): Promise<api.Envelope<api.SourceRun>> {
    const { run } = await this.backends.sources.runSource({ name: path.name }, exchange.unbounded());
    return envelope(exchange, [renderRun(path.name, run!)]);
  }

  @Route('DELETE /v1/sources/{name}')
  async remove(exchange: Exchange, { path }: Input<'DELETE /v1/sources/{name}'>): Promise<Sources> {
    const { source } = await this.backends.sources.removeSource({ name: path.name }, exchange.context);
    return envelope(exchange, [renderSource(source!)]);
  }
}

function renderSource(source: Source): api.Source {
  return {
    name: source.name,
    kind: source.kind,
    url: source.url,
    built_in: source.builtIn,
    recommended: source.recommended,
    description: source.description || null,
    terms: source.terms || null,
    enabled: source.enabled,
    interval: source.intervalSeconds,
    next_run_at: source.nextRunAt ?? null,
    last_success_at: source.lastSuccessAt ?? null,
    last_error_at: source.lastErrorAt ?? null,
    last_error: source.lastError ?? null,
    failures: source.failures,
  };
}

function renderRun(name: string, { error, unchanged, report, behind }: SourceRun): api.SourceRun {
  if (error !== undefined) return { name, outcome: 'failed', error };
  if (unchanged) return { name, outcome: 'unchanged' };
  return { name, outcome: 'imported', ...renderReport(report!), behind };
}
