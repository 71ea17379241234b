import { Controller } from '@nestjs/common';
import type * as api from '#api';
import { type Import, ImportState } from '#contracts/collector/v1/imports';
import { ForgetRequest } from '#contracts/provenance/v1/provenance';
import { customerFor, requesterOf } from '../../access/caller.js';
import { Backends } from '../../backends/backends.js';
import { enumName, tlpName } from '../../enum-names.js';
import type { Exchange } from '../../http/exchange.js';
import type { Input } from '../../http/parameters.js';
import { Route } from '../../http/route.js';
import { envelope } from '../envelope.js';

type Imports = api.Envelope<api.Import>;

/** The list of imports, and the two ways to take data back. */
@Controller()
export class ProvenanceController {
  constructor(private readonly backends: Backends) {}

  @Route('GET /v1/imports')
  async list(exchange: Exchange, { query }: Input<'GET /v1/imports'>): Promise<Imports> {
    const request = { ...query, requester: requesterOf(exchange.caller) };
    const { imports, total, nextCursor } = await this.backends.imports.listImports(request, exchange.context);
    return envelope(exchange, imports.map(renderImport), { total, next_cursor: nextCursor || null });
  }

  @Route('GET /v1/imports/{id}')
  async show(exchange: Exchange, { path }: Input<'GET /v1/imports/{id}'>): Promise<Imports> {
    const request = { id: path.id, requester: requesterOf(exchange.caller) };
    const response = await this.backends.imports.getImport(request, exchange.context);
    return envelope(exchange, [renderImport(response.import!)]);
  }

  @Route('DELETE /v1/imports/{id}')
  async undo(exchange: Exchange, { path }: Input<'DELETE /v1/imports/{id}'>): Promise<Imports> {
    const request = { id: path.id, requester: requesterOf(exchange.caller) };
    const response = await this.backends.imports.undoImport(request, exchange.unbounded());
    return envelope(exchange, [renderImport(response.import!)]);
  }

  @Route('POST /v1/forget')
  async forget(
    exchange: Exchange,
    { body }: Input<'POST /v1/forget'>,
  ): Promise<api.Envelope<api.ForgetReport>> {
    exchange.echo(body);
    const { dry_run, ...target } = body;
    const customer = customerFor(exchange.caller, body.customer);
    const request = ForgetRequest.create({ ...target, customer, dryRun: dry_run });
    const { counts } = await this.backends.imports.forgetEverywhere({ request }, exchange.unbounded());
    return envelope(exchange, [{ dry_run, counts }]);
  }

  @Route('GET /v1/sample')
  sample(exchange: Exchange): Promise<api.SampleStatus> {
    return this.backends.imports.hasSample({}, exchange.context);
  }
}

function renderImport(one: Import): api.Import {
  return {
    id: one.id,
    state: enumName(ImportState, one.state),
    file: one.file || null,
    format: one.format || null,
    source: one.source || null,
    key_id: one.keyId || null,
    customer: one.owner?.customer || null,
    tlp: tlpName(one.owner),
    started_at: one.startedAt,
    finished_at: one.finishedAt || null,
    undo_until: one.undoUntil || null,
    accepted: one.accepted,
    skipped: one.skipped,
    added: one.added,
    retired: one.retired,
    replaces: one.replaces || null,
    error: one.error || null,
  };
}
