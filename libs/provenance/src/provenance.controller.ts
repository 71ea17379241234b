import {
  type ForgetRequest,
  type ForgetResponse,
  ProvenanceServiceService,
  type UndoRequest,
  type UndoResponse,
} from '#contracts/provenance/v1/provenance';
import { parseSourceName } from '#net';
import { type Handlers, Serves } from '#rpc';
import { parseField, type RequestContext, timeFrom } from '#runtime';
import { type Counts, type Forgetting, forgettingFrom, sumOfCounts } from './forgetting.js';

/** How one store takes data back. Each store's module provides it. */
export abstract class Retractions {
  abstract undo(request: UndoRequest, context: RequestContext): Promise<void>;
  abstract forget(forgetting: Forgetting, context: RequestContext): Promise<Counts>;
}

@Serves(ProvenanceServiceService)
export class ProvenanceController implements Handlers<ProvenanceServiceService> {
  constructor(private readonly retractions: Retractions) {}

  async undo(request: UndoRequest, context: RequestContext): Promise<UndoResponse> {
    parseField('import_id', parseSourceName, request.importId);
    timeFrom('undo_until', request.undoUntil);
    const now = Date.now();
    const { startedAtMs, requestedAtMs } = request;
    await this.retractions.undo(
      { ...request, startedAtMs: startedAtMs || now, requestedAtMs: requestedAtMs || now },
      context,
    );
    return {};
  }

  async forget(request: ForgetRequest, context: RequestContext): Promise<ForgetResponse> {
    return { counts: sumOfCounts(await this.retractions.forget(forgettingFrom(request), context)) };
  }
}
